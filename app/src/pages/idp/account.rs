//! 账号管理: the account's home page, and the second authentication before its private ones.

use leptos::prelude::*;

use super::{Way, login::Doors, parts, paths};
use crate::{
    components::{Filled, Notice, Page, PostForm, Tag, Tone, hidden},
    domain::{
        Keyed,
        answers::Answers,
        citizen::{Account, Kind, forms::CONFIRMATION, level_name},
        privacy::Item,
        questions::joining,
    },
};

/// The field that says whether the confirmation carries a post.
pub const CARRIES: &str = "carries";
pub const NOTHING: &str = "nothing";

pub struct Home {
    pub account: Account,
    pub acts_for: Option<String>,
    pub is_agent: bool,
    pub invitations: usize,
    pub is_changed: bool,
    pub doors: Doors,
}

pub fn home(way: &Way, home: Home) -> Page {
    let Home { account, acts_for, is_agent, invitations, is_changed, doors } = home;
    let (profile, is_company) = (&account.profile, account.profile.kind() == Kind::LegalPerson);
    let link = |path: &str, label: &'static str, value: String| {
        view! { <li><a href=way.to(path)><span>{label}</span> <span class="muted">{value}</span></a></li> }
    };
    let masked = |item: Item| account.masked(item).unwrap_or_else(|| "未绑定".into());
    let certificates = match profile.certificates.len() {
        0 => "未绑定".into(),
        count => format!("{count} 张"),
    };
    // An invitation finds its agent by a verified mobile number.
    let hindrance = || if doors.sms { "" } else { "未开通短信验证，不能新增" }.to_owned();
    let tone = if profile.level() >= 4 { Tone::Success } else { Tone::Warning };
    let (log_out, mandates) = (way.to(paths::LOG_OUT), way.to(paths::MANDATES));
    let resume = way.asker.clone().filter(|asker| asker.least_level.is_some()).zip(way.next.clone());
    let body = view! {
        {parts::changed(is_changed)}
        {(invitations > 0).then(|| view! {
            <Notice tone=Tone::Info>{format!("有 {invitations} 家单位邀请您担任经办人。")} <a href=mandates>"查看邀请"</a></Notice>
        })}
        <p class="asker">
            <strong>{account.greeting()} " " <Tag tone label=level_name(profile.level()) /></strong>
            <span class="muted">{format!("{}账号 {}", profile.kind().label(), masked(Item::Login))}</span>
        </p>
        {resume.map(|(asker, next)| view! { <a class="button primary wide" href=next>{format!("继续前往{}", asker.system_name)}</a> })}
        <h2>"身份"</h2>
        <ul class="rows links">
            {link(paths::LEVEL, "实名核验", level_name(profile.level()).into())}
            {link(paths::DETAILS, "查看完整资料", account.masked(Item::DocumentNumber).filter(|_| !is_company).unwrap_or_default())}
            {link(paths::EDIT, "修改资料", String::new())}
            {is_company.then(|| link(paths::AGENTS, "经办人", hindrance()))}
            {(!is_company).then(|| link(paths::MANDATES, "我代办的单位", hindrance()))}
            {is_agent.then(|| link(paths::CHOOSE, "办事身份", acts_for.unwrap_or_else(|| "本人".into())))}
        </ul>
        <h2>"登录与安全"</h2>
        <ul class="rows links">
            {doors.sms.then(|| link(paths::MOBILE, "手机号", masked(Item::Mobile)))}
            {doors.mail.then(|| link(paths::EMAIL, "邮箱", masked(Item::Email)))}
            {link(paths::PASSWORD, "修改密码", String::new())}
            {(doors.certificate || !profile.certificates.is_empty()).then(|| link(paths::CERTIFICATES, "数字证书", certificates))}
            {link(paths::SESSIONS, "登录设备与记录", String::new())}
        </ul>
        <h2>"隐私"</h2>
        <ul class="rows links">
            {link(paths::SYSTEMS, "已授权的系统", String::new())}
            {link(paths::EXPORT, "导出我的信息", String::new())}
            {link(paths::CLOSE, "注销账号", String::new())}
        </ul>
        <PostForm action=log_out><button class="button wide">"退出登录"</button></PostForm>
    };
    way.page("账号管理", body)
}

/// `carried` is a post that came after the last confirmation had lapsed.
pub fn confirm(way: &Way, action: String, carried: Option<Answers>, form: Filled) -> Page {
    let carries = if carried.is_some() { "post" } else { NOTHING };
    let fields = carry(&carried.unwrap_or_default());
    let body = view! {
        {form.summary()}
        <p class="muted">"这项操作涉及您的隐私信息或账号安全，请再次输入密码。10 分钟内不必重复输入。"</p>
        <PostForm action>
            {hidden(CARRIES, carries)}
            {fields}
            {form.input(CONFIRMATION, "password", Some("current-password"))}
            {parts::submit("确认")}
        </PostForm>
        <p class="centre"><a href=way.to(paths::RECOVER)>"忘记了密码"</a></p>
    };
    way.below_account("确认是您本人", body)
}

/// For a post that came after its session had ended.
pub fn logged_out(way: &Way, action: String, typed: &Answers) -> Page {
    let fields = match typed.get(CARRIES) {
        NOTHING => vec![hidden(CARRIES, NOTHING)],
        _ => carry(typed),
    };
    let body = view! {
        <p>"您填写的内容还在这个页面上。请先在新窗口登录原来的账号，再回来继续。"</p>
        <a class="button wide" href=way.to(paths::LOGIN) target="_blank">"在新窗口登录"</a>
        <PostForm action>{fields} {parts::submit("已登录，继续")}</PostForm>
    };
    way.page("登录已过期", body)
}

/// Passwords are never echoed.
fn carry(typed: &Answers) -> Vec<AnyView> {
    let left_out = ["csrf", CARRIES, CONFIRMATION.name, joining::PASSWORD.name, joining::AGAIN.name];
    typed
        .iter()
        .filter(|(name, _)| !left_out.contains(name))
        .map(|(name, value)| hidden(name, value))
        .collect()
}
