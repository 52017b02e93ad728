//! The lifecycle in words, shared by pages and mail.

use super::{
    audit::Event,
    lifecycle::{Action, Stage, Standing, State},
    records::TimelineEntry,
};

/// §6.4 to §6.9.
pub const STEPS: [&str; 6] = ["接入申请", "申请审批", "分配参数", "系统对接", "上线确认", "完成接入"];

pub const CHANGE_STEPS: [&str; 3] = ["变更申请", "申请审批", "变更生效"];

impl Stage {
    /// The index in `STEPS` of the step under way; past the end once all are done.
    pub fn step(self) -> usize {
        use Stage::*;
        match self {
            Draft | Returned | Discarded => 0,
            InReview | Refused => 1,
            AwaitingTest | AwaitingChange => 2,
            Testing | AwaitingProduction | GoingLive => 3,
            AwaitingConfirmation => 4,
            Archived | Applied | Imported => STEPS.len(),
        }
    }
}

impl State {
    /// Who must do what next.
    pub fn next_step(self) -> &'static str {
        use Stage::*;
        match (self.standing, self.stage) {
            (Standing::Suspended, _) if !self.is_change => {
                "接入已暂停，用户无法通过平台登录该系统。暂停期间可申请变更、补正材料，整改完成后请联系管理方恢复。"
            }
            (Standing::Retired, _) => "系统已注销，接入参数已失效。如需再次接入，请新建申请。",
            (_, Draft) if self.is_change => "请接入方修改申请表，盖章后提交。变更生效前，以现行内容为准。",
            (_, AwaitingChange) => "变更已批准，请运营方与接入方约定时间后使其生效。",
            (_, Applied) => "变更已生效。",
            (_, Draft) => "请接入方填写申请表，打印盖章后上传并提交。",
            (_, Returned) => "请接入方按退回意见修改后再次提交。打印内容有改动的，须重新盖章。",
            (_, InReview) => "请管理方审核申请表和附件。",
            (_, Refused) => "申请已被驳回，流程结束。接入方可以复制为新草稿后重新申请。",
            (_, AwaitingTest) => "申请已批准，请运营方分配测试参数。",
            (_, Testing) => "请接入方或承建单位领取测试密钥并联调，通过后申请正式参数。",
            (_, AwaitingProduction) => "请运营方确认联调情况，分配正式参数。",
            (_, GoingLive) => "请接入方领取正式密钥，在生产环境联调后提交上线报告。",
            (_, AwaitingConfirmation) => "请运营方审核上线报告，确认后归档。",
            (_, Archived) => "接入已完成并归档，档案不可更改。如有错误，由运营方或管理方另立更正卷。",
            (_, Imported) => {
                "系统由台账导入，本平台没有它的审批和上线记录。补报材料或修改内容，请由接入方申请变更。"
            }
            (_, Discarded) => "草稿已作废。接入方可以复制为新草稿。",
        }
    }
}

impl Action {
    /// As the timeline and mail subjects say it.
    pub fn done(self) -> &'static str {
        use Action::*;
        match self {
            Submit => "提交了接入申请",
            Withdraw => "撤回了申请",
            Return => "退回了申请",
            Refuse => "驳回了申请",
            Approve => "批准了申请",
            IssueTest => "分配了测试参数",
            RequestProduction => "申请了正式参数",
            IssueProduction => "分配了正式参数",
            SendBack => "退回了正式参数申请",
            SubmitReport => "提交了上线报告",
            ReturnReport => "退回了上线报告",
            Archive => "确认上线并归档",
            StartChange => "发起了变更",
            IssueChange => "使变更生效",
            Discard => "作废了草稿",
            Suspend => "暂停了接入",
            Resume => "恢复了接入",
            Retire => "注销了系统",
            RevokeApproval => "撤销了审批",
            ReturnApproval => "将申请退回重审",
            WithdrawRequest => "撤回了生产环境参数申请",
            WithdrawReport => "撤回了上线报告",
        }
    }

    /// What the person reads before confirming.
    pub fn consequence(self) -> &'static str {
        use Action::*;
        match self {
            Submit => "提交后申请表不能再改；分配参数或变更生效前可以撤回。",
            Withdraw => {
                "申请回到草稿，已作出的批准同时失效，再次提交后重新审批。打印内容未改动的，无需重新盖章。"
            }
            Return => "接入方会收到您的意见，修改后可以再次提交。打印内容未改动的，无需重新盖章。",
            Refuse => {
                "驳回后本申请结束，不能再修改或提交，重新申请须再次盖章。只需补正的，请使用“退回修改”。"
            }
            Approve => "批准后将通知运营方办理。生产环境的回调地址和用户数据范围以本版申请表为准。",
            IssueTest => "系统将获得测试环境的 client_id。密钥由接入方自行领取，运营方看不到。",
            RequestProduction => "请确认登录、获取用户信息和退出已在测试环境调通。运营方确认后分配正式参数。",
            IssueProduction => {
                "系统将获得生产环境的 client_id，领取密钥后即可让真实用户登录并取得获批的用户数据。"
            }
            SendBack => "系统回到测试联调，接入方处理后可以再次申请正式参数。",
            SubmitReport => "提交后上线报告不能再改，由运营方审核；归档前可以撤回。",
            ReturnReport => "系统回到生产联调，接入方处理后可以再次提交。打印内容未改动的，无需重新盖章。",
            Archive => "将生成备案编号，封存申请表、上线报告和附件。归档后不能撤销，如有错误只能另立更正卷。",
            StartChange => {
                "以现行申请表为底稿新建一份变更申请，经盖章、审批后生效，期间登录不受影响。只改联系人或测试环境地址的，不必申请变更。"
            }
            IssueChange => {
                "新的回调地址和用户数据范围立即生效，被删去的回调地址立即停用。client_id 和密钥不变。生产环境地址有变动的，上线证据重新核验。"
            }
            Discard => {
                "作废后这份草稿不能再修改或提交，已打印或盖章的申请表随之失效，重新申请须再次盖章。作废不能撤销；如有已生效的内容，不受影响。"
            }
            Suspend => "用户立即无法通过平台登录该系统（测试和生产环境），已发出的访问令牌全部失效。",
            Resume => "系统可以继续使用原有参数。暂停前的访问令牌不再有效，用户需重新登录。",
            Retire => "接入参数永久失效，用户立即无法通过平台登录该系统。注销不能撤销，档案继续保留。",
            RevokeApproval => "批准即行失效，申请回到待审批，运营方不再办理。审批时限仍自提交之日起计算。",
            ReturnApproval => "批准即行失效，申请回到待审批，由管理方重新审批。再次批准后将通知运营方。",
            WithdrawRequest => "系统回到测试联调，测试参数不受影响，之后可以再次申请。",
            WithdrawReport => {
                "系统回到生产联调，再次提交时重新核验上线证据。打印内容未改动的，无需重新盖章。"
            }
        }
    }

    /// It ends or stops something, so it is never the primary button.
    pub fn is_dangerous(self) -> bool {
        matches!(self, Self::Refuse | Self::Discard | Self::Suspend | Self::Retire)
    }

    /// It moves the application on to its next step.
    pub fn advances(self) -> bool {
        use Action::*;
        matches!(
            self,
            Submit
                | Approve
                | IssueChange
                | IssueTest
                | RequestProduction
                | IssueProduction
                | SubmitReport
                | Archive
        )
    }

    /// It is always on offer, and is never what the system waits for.
    pub fn is_aside(self) -> bool {
        self == Self::StartChange || self.sets_standing()
    }
}

/// Why the system was last sent back or stopped, while that still holds. Beside an open draft it is always
/// the former.
pub fn standing_reason(timeline: &[TimelineEntry], state: State) -> Option<(Action, String)> {
    match state.is_at_work() || state.open_annex().is_some() {
        true => return_reason(timeline),
        false => stop_reason(timeline, state),
    }
}

/// Why the application in hand was sent back, if that was its last step.
pub fn return_reason(timeline: &[TimelineEntry]) -> Option<(Action, String)> {
    last_reason(timeline, |action| !action.sets_standing())
}

/// Why the system is suspended or retired.
pub fn stop_reason(timeline: &[TimelineEntry], state: State) -> Option<(Action, String)> {
    last_reason(timeline, Action::sets_standing).filter(|_| state.standing != Standing::Active)
}

fn last_reason(timeline: &[TimelineEntry], counts: fn(Action) -> bool) -> Option<(Action, String)> {
    let (action, entry) = timeline.iter().find_map(|entry| match entry.event {
        Event::Action(action) if counts(action) => Some((action, entry)),
        _ => None,
    })?;
    action.needs_reason().then(|| (action, entry.note.clone()))
}
