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
        RevokeApproval = "revoke_approval" "撤销审批",
        ReturnApproval = "return_approval" "退回重审",
        WithdrawRequest = "withdraw_request" "撤回参数申请",
        WithdrawReport = "withdraw_report" "撤回上线报告",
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
    let next = match (state.standing, state.stage, action) {
        (Retired, ..) => return Err(Refusal::State),
        (Suspended, ..) if !state.has_parameters() => return Err(Refusal::State),
        (_, Draft | Returned, Submit) => to(InReview),
        (_, Draft | Returned, Discard) => to(Discarded),
        (_, InReview | AwaitingTest | AwaitingChange, Withdraw) => to(Draft),
        (_, InReview, Return) => to(Returned),
        (_, InReview, Refuse) => to(Refused),
        (_, InReview, Approve) => to(if state.is_change { AwaitingChange } else { AwaitingTest }),
        (_, AwaitingTest | AwaitingChange, RevokeApproval | ReturnApproval) => to(InReview),
        (_, AwaitingChange, IssueChange) => to(Applied),
        (_, stage, StartChange) if stage.has_parameters() => State { is_change: true, ..to(Draft) },
        (_, AwaitingTest, IssueTest) => to(Testing),
        (_, Testing, RequestProduction) => to(AwaitingProduction),
        (_, AwaitingProduction, IssueProduction) => to(GoingLive),
        (_, AwaitingProduction, SendBack | WithdrawRequest) => to(Testing),
        (_, GoingLive, SubmitReport) => to(AwaitingConfirmation),
        (_, AwaitingConfirmation, ReturnReport | WithdrawReport) => to(GoingLive),
        // Any other step may be what mends a suspended system. This one says that it is live.
        (Active, AwaitingConfirmation, Archive) => to(Archived),
        (Active, _, Suspend) if state.has_parameters() => stands(Suspended),
        (Suspended, _, Resume) => stands(Active),
        (_, _, Retire) if state.is_change => State { standing: Retired, ..to(Discarded) },
        (_, _, Retire) if state.has_parameters() => stands(Retired),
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
            _ if self.standing == Standing::Retired => None,
            Stage::Draft | Stage::Returned => Some(Annex::Application),
            Stage::GoingLive => Some(Annex::Report),
            _ => None,
        }
    }

    /// Whether the application in hand is on someone's desk. Of a suspended system only a change is, since
    /// its other steps have no effect until it is resumed.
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

    /// Approved, with nothing issued on that approval yet, so it can still be taken back.
    pub fn is_approved_only(self) -> bool {
        matches!(self, Self::AwaitingTest | Self::AwaitingChange)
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
            Submit | Withdraw | Discard | SubmitReport | WithdrawReport | StartChange => &[Accessor],
            RequestProduction | WithdrawRequest => &[Accessor, Vendor],
            Approve | Return | Refuse | RevokeApproval | Suspend | Resume => &[Administrator],
            ReturnApproval | IssueTest | IssueProduction | IssueChange => &[Operator],
            SendBack | ReturnReport | Archive => &[Operator],
            Retire => &[Accessor, Administrator],
        }
    }

    pub fn sets_standing(self) -> bool {
        matches!(self, Self::Suspend | Self::Resume | Self::Retire)
    }

    pub fn decides_review(self) -> bool {
        matches!(self, Self::Approve | Self::Return | Self::Refuse)
    }

    /// The platform's side takes an approval back, and the same revision is reviewed again.
    pub fn reopens_review(self) -> bool {
        matches!(self, Self::RevokeApproval | Self::ReturnApproval)
    }

    pub fn needs_reason(self) -> bool {
        use Action::*;
        matches!(self, Return | Refuse | SendBack | ReturnReport)
            || self.sets_standing()
            || self.reopens_review()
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
mod reachability;
#[cfg(test)]
mod tests;
