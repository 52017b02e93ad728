//! 二次校验 (§5.4): who asks, for what, and the next proof.

use leptos::prelude::*;

use super::{Way, certificate::Signing, parts};
use crate::{
    components::{Filled, Notice, Page, PostForm, Tag, Tone},
    domain::{
        Keyed,
        citizen::{
            Account,
            records::{Proof, SecondCheck},
        },
        records::Registration,
    },
};

pub const CANCEL: &str = "cancel";

pub struct Asking {
    pub account: Account,
    pub registration: Registration,
    pub check: SecondCheck,
    pub proof: Proof,
    /// A proof that this account has no way to give.
    pub lacking: Option<Proof>,
    pub signing: Signing,
}

pub fn page(way: &Way, asking: Asking, form: Filled) -> Page {
    let Asking { account, registration, check, proof, lacking, signing } = asking;
    let (summary, action, cancel) = (form.summary(), signing.action.clone(), signing.action.clone());
    let steps = check.proofs.iter().map(|each| {
        let (tone, label) = if check.passed.contains(each) {
            (Tone::Success, "已通过")
        } else {
            (Tone::Warning, "待完成")
        };
        parts::row(each.label(), String::new(), view! { <Tag tone label /> })
    });
    let control = match (lacking, proof) {
        (Some(lacking), _) => {
            let why = match lacking {
                Proof::Face => "刷脸认证只适用于已核验证件的个人账号。",
                Proof::BusinessLicence => "电子营业执照认证只适用于已实名的法人，或代表它登录的经办人。",
                Proof::Certificate => "您的账号还没有绑定数字证书。",
            };
            let account = view! { <a href=way.to(super::paths::ACCOUNT)>"账号管理"</a> };
            view! { <Notice tone=Tone::Warning>{why} "请在" {account} "中补办后，再从业务系统重新发起。"</Notice> }.into_any()
        }
        (None, Proof::Certificate) => signing.view(form, "提交签名"),
        (None, Proof::Face) => view! { <PostForm action>{parts::submit("开始刷脸")}</PostForm> }.into_any(),
        (None, Proof::BusinessLicence) => {
            view! { <PostForm action>{parts::submit("出示电子营业执照")}</PostForm> }.into_any()
        }
    };
    let body = view! {
        {summary}
        {parts::system("这个系统需要确认是您本人在操作", registration.system_name, registration.agency_name)}
        <dl class="values">
            <div><dt>"办理事项"</dt> <dd>{check.purpose.clone()}</dd></div>
            <div><dt>"当前账号"</dt> <dd>{account.greeting()}</dd></div>
        </dl>
        {parts::rows(steps, "")}
        {control}
        <PostForm action=cancel>
            <p class="way-back"><button class="link" name=CANCEL value="1">"取消并返回"</button></p>
        </PostForm>
    };
    way.page("二次校验", body)
}
