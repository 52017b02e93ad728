//! §6 as a state machine. `decide` rules on every transition, and the buttons shown derive from it.

use super::{Keyed, attachment::Annex, environment::Environment, keyed_enum, role::Role};

keyed_enum! {
    /// How far an application has come.
    Stage {
        Draft = "draft" "草稿",
        InReview = "in_review" "待审批",
        Returned = "returned" "已退回",
        Refused = "refused" "已驳回",
        AwaitingTest = "awaiting_test" "待分配参数",
        Testing = "testing" "测试联调",
        AwaitingProduction = "awaiting_production" "待分配正式参数",
        GoingLive = "going_live" "生产联调",
        AwaitingConfirmation = "awaiting_confirmation" "待上线确认",
        Archived = "archived" "已归档",
        Discarded = "discarded" "已作废",
        AwaitingChange = "awaiting_change" "变更待生效",
        Applied = "applied" "变更已生效",
/// It was connected before this platform kept the records.
Imported = "imported" "历史导入",
    }
}

keyed_enum! {
    /// Whether a system's clients may log people in.
    Standing {
        Active = "active" "正常",
        Suspended = "suspended" "已暂停",
        Retired = "retired" "已注销",
    }
}

keyed_enum! {
    Action {
        Submit = "submit" "提交申请",
        Approve = "approve" "批准",
        Return = "return" "退回修改",
        Refuse = "refuse" "驳回",
        Withdraw = "withdraw" "撤回申请",
        IssueTest = "issue_test" "分配测试参数",
        RequestProduction = "request_production" "申请正式参数",
        IssueProduction = "issue_production" "分配正式参数",
        SendBack = "send_back" "退回测试联调",
        SubmitReport = "submit_report" "提交上线报告",
        Archive = "archive" "确认并归档",
        ReturnReport = "return_report" "退回上线报告",
        IssueChange = "issue_change" "使变更生效",
        StartChange = "start_change" "申请变更",
        Discard = "discard" "作废草稿",
        Suspend = "suspend" "暂停接入",
        Resume = "resume" "恢复接入",
        Retire = "retire" "注销系统",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    pub stage: Stage,
    pub standing: Standing,
    /// The stage is that of a change (变更), while the revision approved before it stays in force.
    pub is_change: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Actor {
    pub role: Role,
    /// This person submitted the application.
    pub is_applicant: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("您的角色不能办理这一步")]
    Role,
    #[error("当前状态下不能办理这一步")]
    State,
    #[error("不能审批或办理本人提交的申请，请交给同事处理")]
    OwnApplication,
}

pub fn decide(state: State, action: Action, actor: Actor) -> Result<State, Refusal> {
    use Action::*;
    use Stage::*;
    use Standing::*;
    if !action.roles().contains(&actor.role) {
        return Err(Refusal::Role);
    }
    let to = |stage: Stage| State { stage, ..state };
    let stands = |standing: Standing| State { standing, ..state };
    // A change may be the very thing that mends a suspended system.
    let mends =
        state.standing == Suspended && (state.is_change || action == StartChange) && !action.sets_standing();
    let next = match (if mends { Active } else { state.standing }, state.stage, action) {
        (Active, Draft | Returned, Submit) => to(InReview),
        (Active, Draft | Returned, Discard) => to(Discarded),
        (Active, InReview, Withdraw) => to(Draft),
        (Active, InReview, Return) => to(Returned),
        (Active, InReview, Refuse) => to(Refused),
        (Active, InReview, Approve) => to(if state.is_change { AwaitingChange } else { AwaitingTest }),
        (Active, AwaitingChange, IssueChange) => to(Applied),
        (Active, Testing | GoingLive | Archived | Imported, StartChange) => {
            State { is_change: true, ..to(Draft) }
        }
        (Active, AwaitingTest, IssueTest) => to(Testing),
        (Active, Testing, RequestProduction) => to(AwaitingProduction),
        (Active, AwaitingProduction, IssueProduction) => to(GoingLive),
        (Active, AwaitingProduction, SendBack) => to(Testing),
        (Active, GoingLive, SubmitReport) => to(AwaitingConfirmation),
        (Active, AwaitingConfirmation, ReturnReport) => to(GoingLive),
        (Active, AwaitingConfirmation, Archive) => to(Archived),
        (Active, _, Suspend) if state.has_parameters() => stands(Suspended),
        (Suspended, _, Resume) if state.has_parameters() => stands(Active),
        (Active | Suspended, _, Retire) if state.is_change => State { standing: Retired, ..to(Discarded) },
        (Active | Suspended, _, Retire) if state.has_parameters() => stands(Retired),
        _ => return Err(Refusal::State),
    };
    if actor.is_applicant && matches!(action, Approve | IssueTest | IssueProduction | IssueChange | Archive) {
        return Err(Refusal::OwnApplication);
    }
    Ok(next)
}

/// What this person can do now, the main action first.
pub fn actions(state: State, actor: Actor) -> Vec<Action> {
    Action::ALL.iter().copied().filter(|&action| decide(state, action, actor).is_ok()).collect()
}

impl State {
    /// The annex whose draft is open to edits.
    pub fn open_annex(self) -> Option<Annex> {
        match self.stage {
            Stage::Draft | Stage::Returned if self.is_at_work() => Some(Annex::Application),
            Stage::GoingLive if self.is_at_work() => Some(Annex::Report),
            _ => None,
        }
    }

    /// Whether the application in hand can move. A suspension halts all but a change.
    pub fn is_at_work(self) -> bool {
        self.standing == Standing::Active || self.standing == Standing::Suspended && self.is_change
    }

    pub fn label(self) -> &'static str {
        match (self.standing, self.stage) {
            (Standing::Active, Stage::Draft) if self.is_change => "变更草稿",
            (Standing::Active, Stage::InReview) if self.is_change => "变更待审批",
            (Standing::Active, Stage::Returned) if self.is_change => "变更已退回",
            (Standing::Active, stage) => stage.label(),
            (standing, _) => standing.label(),
        }
    }

    pub fn has_parameters(self) -> bool {
        self.is_change || self.stage.has_parameters()
    }
}

impl Stage {
    pub fn has_parameters(self) -> bool {
        use Stage::*;
        matches!(self, Testing | AwaitingProduction | GoingLive | AwaitingConfirmation | Archived | Imported)
    }

    /// The roles that must act next.
    pub fn waits_for(self) -> &'static [Role] {
        use Stage::*;
        match self {
            Draft | Returned | Testing | GoingLive => &[Role::Accessor, Role::Vendor],
            InReview => &[Role::Administrator],
            AwaitingTest | AwaitingProduction | AwaitingConfirmation | AwaitingChange => &[Role::Operator],
            Refused | Archived | Discarded | Applied | Imported => &[],
        }
    }
}

impl Action {
    /// An operator puts parameters in force.
    pub fn is_issuing(self) -> bool {
        self.issues().is_some() || self == Self::IssueChange
    }
    pub fn roles(self) -> &'static [Role] {
        use Action::*;
        use Role::*;
        match self {
            Submit | Withdraw | Discard | SubmitReport | StartChange => &[Accessor],
            RequestProduction => &[Accessor, Vendor],
            Approve | Return | Refuse | Suspend | Resume => &[Administrator],
            IssueTest | IssueProduction | SendBack | ReturnReport | Archive | IssueChange => &[Operator],
            Retire => &[Accessor, Administrator],
        }
    }

    pub fn sets_standing(self) -> bool {
        matches!(self, Self::Suspend | Self::Resume | Self::Retire)
    }

    pub fn decides_review(self) -> bool {
        matches!(self, Self::Approve | Self::Return | Self::Refuse)
    }

    pub fn needs_reason(self) -> bool {
        use Action::*;
        matches!(self, Return | Refuse | SendBack | ReturnReport | Suspend | Resume | Retire)
    }

    pub fn submitting(annex: Annex) -> Self {
        match annex {
            Annex::Application => Self::Submit,
            Annex::Report => Self::SubmitReport,
        }
    }

    pub fn submits(self) -> Option<Annex> {
        Annex::ALL.iter().copied().find(|&annex| Self::submitting(annex) == self)
    }

    pub fn issues(self) -> Option<Environment> {
        match self {
            Self::IssueTest => Some(Environment::Test),
            Self::IssueProduction => Some(Environment::Production),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests;
