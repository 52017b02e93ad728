//! What can happen, as the audit trail and a system's timeline name it.

use super::{Keyed, citizen::Account, keyed_enum, lifecycle::Action, privacy::Item};

/// On the auditor's pages. An export has no limit.
pub const MOST_LISTED: i64 = 10_000;

keyed_enum! {
    /// Anything that is not a transition of the lifecycle.
    Deed {
        CreateDraft = "create_draft" "创建了申请草稿",
        SaveDraft = "save_draft" "保存了草稿",
Import = "import" "从台账导入",
        Upload = "upload" "上传了附件",
        ArrangeFiles = "arrange_files" "删除或调整了附件",
        Download = "download" "下载了文件",
        CollectSecret = "collect_secret" "领取了密钥",
        ReplaceSecret = "replace_secret" "轮换了密钥",
        EditTestSite = "edit_test_site" "修改了测试环境地址",
        GrantVendor = "grant_vendor" "授权了承建单位",
        RemoveVendor = "remove_vendor" "取消了承建单位的授权",
        CreateAgency = "create_agency" "登记了单位",
        Invite = "invite" "发出了邀请",
        CancelInvitation = "cancel_invitation" "撤销了邀请",
        Join = "join" "接受邀请并开通账号",
        RetryMail = "retry_mail" "重发了邮件",
        Export = "export" "导出了列表",
        RevokeSecret = "revoke_secret" "吊销了密钥",
        EditContacts = "edit_contacts" "更新了联系人",
        Claim = "claim" "认领了审批",
        Release = "release" "放弃了认领",
        EditCalendar = "edit_calendar" "修改了工作日历",
        EditTemplates = "edit_templates" "修改了意见模板",
        Enrol = "enrol" "申请登记单位",
        RefuseEnrolment = "refuse_enrolment" "拒绝了单位登记",
        RemoveStaff = "remove_staff" "移除了人员",
        SetManager = "set_manager" "调整了单位负责人",
        AskReset = "ask_reset" "申请重设密码",
        SetPassword = "set_password" "修改了密码",
        SetDigest = "set_digest" "修改了邮件设置",
        Say = "say" "发表了留言",
        OpenTicket = "open_ticket" "提交了工单",
        OpenFinding = "open_finding" "登记了检查问题",
        AdvanceMatter = "advance_matter" "办理了工单或检查问题",
        CloseFinding = "close_finding" "确认整改完成",
        Publish = "publish" "发布或修改了公告",
        WithdrawArticle = "withdraw_article" "撤下了公告",
        SignReceipt = "sign_receipt" "签收了安全公告",
        CreateToken = "create_token" "创建了 API 令牌",
        RevokeToken = "revoke_token" "吊销了 API 令牌",
        AddWebhook = "add_webhook" "添加了事件推送",
        RemoveWebhook = "remove_webhook" "删除了事件推送",
        Replay = "replay" "重发了推送",
        StaffLogin = "staff_login" "登录门户",
        StaffLogout = "staff_logout" "退出门户",
        CreateAccount = "create_account" "开通了公众账号",
        CitizenLogin = "citizen_login" "公众登录",
        CitizenLogout = "citizen_logout" "公众退出",
        IssueCode = "issue_code" "签发授权码",
        IssueToken = "issue_token" "签发访问令牌",
        ReplayCode = "replay_code" "授权码被重复使用",
        ReplayRefreshToken = "replay_refresh_token" "刷新令牌被重复使用",
        RevokeGrant = "revoke_grant" "业务系统吊销了令牌",
        GiveConsent = "give_consent" "同意向业务系统提供信息",
        WithdrawConsent = "withdraw_consent" "撤回了对业务系统的授权",
        Confirm = "confirm" "二次认证",
        Reveal = "reveal" "查看了未脱敏的个人信息",
        ExportAccount = "export_account" "导出了个人信息",
        EditAccount = "edit_account" "修改了公众账号",
        RecoverAccount = "recover_account" "找回了公众账号",
        CloseAccount = "close_account" "注销了公众账号",
        Verify = "verify" "实名核验",
        LoseIdentity = "lose_identity" "实名信息被本人取回",
        InviteAgent = "invite_agent" "邀请了经办人",
        AcceptMandate = "accept_mandate" "接受了法人的授权",
        EndMandate = "end_mandate" "解除了经办人授权",
        SecondCheck = "second_check" "二次校验",
        EditAuthority = "edit_authority" "修改了受信任的 CA",
        RotateKey = "rotate_key" "轮换了签名密钥",
        MakeTestPeople = "make_test_people" "生成了测试用户",
        ExposeSecret = "expose_secret" "密钥由浏览器发出",
        Denied = "denied" "访问被拒绝",
        LockOut = "lock_out" "登录失败过多，暂停尝试",
        WrongSecret = "wrong_secret" "业务系统使用了错误的密钥",
        View = "view" "查看了含个人信息的页面",
        ReadAccount = "read_account" "业务系统读取了用户信息",
        SetAuthenticator = "set_authenticator" "绑定了身份验证器",
        ResetAuthenticator = "reset_authenticator" "重置了身份验证器",
        UseRecoveryCode = "use_recovery_code" "使用了恢复码",
        DisableStaff = "disable_staff" "停用了门户账号",
        EnableStaff = "enable_staff" "启用了门户账号",
        SetRole = "set_role" "调整了角色",
        RecoverStaff = "recover_staff" "在服务器上恢复了门户账号",
        VerifyTrail = "verify_trail" "校验了审计记录",
        PruneTrail = "prune_trail" "清理了过期的审计记录",
        BackUp = "back_up" "备份了数据库",
        Restore = "restore" "恢复或迁移了数据库",
        RotateDataKey = "rotate_data_key" "轮换了数据密钥",
        RotateMasterKey = "rotate_master_key" "轮换了主密钥",
        CorrectArchive = "correct_archive" "更正了档案",
        RestartEvidence = "restart_evidence" "生产环境地址变更，上线证据重新核验",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Action(Action),
    Deed(Deed),
}

impl Event {
    pub fn all() -> impl Iterator<Item = Self> {
        let actions = Action::ALL.iter().copied().map(Self::Action);
        actions.chain(Deed::ALL.iter().copied().map(Self::Deed))
    }

    pub fn key(self) -> &'static str {
        match self {
            Self::Action(action) => action.key(),
            Self::Deed(deed) => deed.key(),
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Action(action) => action.done(),
            Self::Deed(deed) => deed.label(),
        }
    }
}

impl From<Action> for Event {
    fn from(action: Action) -> Self {
        Self::Action(action)
    }
}

impl From<Deed> for Event {
    fn from(deed: Deed) -> Self {
        Self::Deed(deed)
    }
}

impl TryFrom<String> for Event {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        Self::all().find(|event| event.key() == key).ok_or_else(|| format!("unknown event `{key}`"))
    }
}

/// Values that changed, each as its label, before and after. Mask personal data first.
pub fn changes<'a>(values: impl IntoIterator<Item = (&'a str, String, String)>) -> String {
    let shown = |value: String| if value.is_empty() { "（空）".into() } else { value };
    let line = |(label, before, after)| format!("{label}：{} → {}", shown(before), shown(after));
    values.into_iter().map(line).collect::<Vec<_>>().join("；")
}

pub fn change(label: &str, before: &str, after: &str) -> String {
    if before == after { String::new() } else { changes([(label, before.into(), after.into())]) }
}

/// The trail outlives the account, so it hides even what pages show in the clear.
pub fn account_changes(before: &Account, after: &Account) -> String {
    let masked = |account: &Account, item: Item| match account.shown(item) {
        Some(value) if matches!(item, Item::Level | Item::DocumentKind) => value,
        Some(value) if item.masked(&value) == value => "****".into(),
        value => value.map(|value| item.masked(&value)).unwrap_or_default(),
    };
    let changed = Item::ALL.iter().filter(|&&item| before.value(item) != after.value(item));
    changes(changed.map(|&item| (item.label(), masked(before, item), masked(after, item))))
}

/// What checking the trail found.
#[derive(Clone, Default)]
pub struct Verdict {
    pub facts: Vec<String>,
    /// The first few, in the trail's order.
    pub faults: Vec<String>,
    pub fault_count: usize,
}

impl Verdict {
    pub fn fault(&mut self, words: String) {
        self.fault_count += 1;
        if self.faults.len() < 20 {
            self.faults.push(words);
        }
    }
}
