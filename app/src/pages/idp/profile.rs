//! The account's private pages, which follow a second authentication.

use leptos::prelude::*;

use super::{Way, coded::Coded, parts, paths};
use crate::{
    components::{Filled, Page, PostForm, list},
    domain::{
        Keyed,
        answers::Question,
        citizen::{Account, Profile, Sex, forms},
        privacy::Item,
    },
};

pub const UNDERSTOOD: Question = Question::new("understood", "确认", "");

pub fn details(way: &Way, account: &Account) -> Page {
    let own = Item::ALL.iter().filter_map(|&item| Some((parts::label(account, item), account.shown(item)?)));
    let corporate = account.profile.company.iter().flat_map(|company| {
        let number = company.representative_document.as_ref().map(|document| document.number.clone());
        [
            ("法定代表人", company.representative.clone()),
            ("法定代表人证件号码", number.unwrap_or_default()),
            ("联系人", company.contact.clone()),
        ]
    });
    let lines =
        own.chain(corporate).map(|(label, value)| view! { <div><dt>{label}</dt> <dd>{value}</dd></div> });
    let body = view! {
        <dl class="values">{lines.collect_view()}</dl>
        <a class="button wide" href=way.to(paths::EDIT)>"修改资料"</a>
    };
    way.below_account("完整资料", body)
}

pub fn edit(way: &Way, profile: &Profile, form: Filled) -> Page {
    let identity = match (profile.real_name().is_some(), &profile.company) {
        (false, None) => form.text(forms::NAME),
        (_, Some(_)) => parts::company(&form),
        (true, None) => ().into_any(),
    };
    let field = |item: Item| match item {
        Item::Sex => form.pick::<Sex>(forms::question(item), "不填写"),
        Item::Birthday => form.text(Question { hint: "如 1990-03-15", ..forms::question(item) }),
        Item::Address if profile.company.is_some() => {
            form.text(Question { label: "地址", ..forms::question(item) })
        }
        _ => form.text(forms::question(item)),
    };
    let (fields, action): (Vec<_>, _) =
        (forms::declarable(profile).into_iter().map(field).collect(), way.to(paths::EDIT));
    let lead = match (profile.real_name().is_some(), profile.company.is_some()) {
        (true, true) => "修改名称或法定代表人后，须重新实名核验，已绑定的数字证书也会解除。",
        (true, false) => "各项均为选填。已核验的姓名和证件有变化的，请重新实名核验。",
        (false, true) => "请确认与登记证书一致，再进行实名核验。",
        (false, false) => "各项均为选填。",
    };
    let body = view! {
        {form.summary()}
        <p class="muted">{lead}</p>
        <PostForm action>{identity} {fields} {parts::submit("保存")}</PostForm>
    };
    way.below_account("修改资料", body)
}

pub fn bind(way: &Way, coded: Coded) -> Page {
    let title = format!("绑定{}", coded.question.label);
    let body =
        view! { <p class="muted">"已经绑定过的，新的会替换原来的。"</p> {coded.view(().into_any(), "绑定")} };
    way.below_account(&title, body)
}

pub fn password(way: &Way, form: Filled) -> Page {
    let action = way.to(paths::PASSWORD);
    let body = view! {
        {form.summary()}
        <p class="muted">"修改后，其他设备上的登录都会退出。"</p>
        <PostForm action>{form.new_password()} {parts::submit("修改密码")}</PostForm>
    };
    way.below_account("修改密码", body)
}

pub fn export(way: &Way, form: Filled) -> Page {
    let action = way.to(paths::EXPORT);
    let body = view! {
        {form.summary()}
        <p>"文件包含平台保存的您的资料、核验记录、授权和登录记录，没有脱敏，请妥善保管。"</p>
        <PostForm action>{parts::submit("下载（JSON 文件）")}</PostForm>
    };
    way.below_account("导出我的信息", body)
}

pub fn close(way: &Way, form: Filled) -> Page {
    let action = way.to(paths::CLOSE);
    let body = view! {
        {form.summary()}
        <p>"注销不能撤销。注销后："</p>
        {list([
            "资料、核验记录和全部授权立即删除，经办人关系一并解除",
            "不能再用这个账号登录任何业务系统，也看不到在其中办过的事",
            "登录名不能再注册；手机号、邮箱和证件可以用于新账号",
            "业务系统已经获得的信息，须向各系统申请删除",
        ])}
        <PostForm action>
            {form.group(UNDERSTOOD, form.checkbox(UNDERSTOOD.name, "我已了解，确定注销"))}
            <button class="button danger solid wide">"注销账号"</button>
        </PostForm>
    };
    way.below_account("注销账号", body)
}
