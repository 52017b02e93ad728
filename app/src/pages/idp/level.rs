//! 实名核验: the ladder of Table 1, and the forms that climb it.

use chrono::NaiveDate;
use leptos::prelude::*;

use super::{Way, parts, paths, simulator::MISMATCH};
use crate::{
    components::{Filled, Notice, Page, PostForm, Tag, Tone},
    domain::{
        Keyed,
        citizen::{Kind, Method, Profile, forms, level_name},
        time,
    },
};

pub struct Overview {
    pub profile: Profile,
    pub offered: Vec<Method>,
    /// Their document passed its check, but another account holds it.
    pub is_contested: bool,
    pub counter_reference: Option<String>,
    pub is_changed: bool,
    pub today: NaiveDate,
}

type Rung = (u8, &'static str, &'static [Method]);

const PERSON: [Rung; 5] = [
    (1, "注册账号，可绑定邮箱", &[Method::Mail]),
    (2, "验证手机号", &[Method::Sms]),
    (3, "核验姓名和证件，任选一种", &[Method::PopulationRegister, Method::SocialSecurity]),
    (4, "实名办事需要这一级。达到三级后刷脸，或者直接到窗口", &[Method::Face, Method::Counter]),
    (5, "用读卡设备或手机 NFC 读取证件", &[Method::CardReader]),
];
const COMPANY: [Rung; 1] =
    [(4, "核验法人及其法定代表人，任选一种", &[Method::BusinessLicence, Method::Counter])];

pub fn overview(way: &Way, overview: Overview, form: Filled) -> Page {
    let (profile, level) = (&overview.profile, overview.profile.level());
    let ladder: &[Rung] = if profile.kind() == Kind::Person { &PERSON } else { &COMPANY };
    let top = ladder.last().map_or(5, |rung| rung.0);
    let demand = way.asker.clone().and_then(|asker| {
        let least = asker.least_level?;
        let then = if least > top {
            "法人账号最高为四级，请改由经办人登录。"
        } else {
            "达到后会自动继续。"
        };
        let words =
            format!("{}要求{}，您现在是{}。{then}", asker.system_name, level_name(least), level_name(level));
        Some(view! { <Notice tone=Tone::Info>{words}</Notice> })
    });
    let until = profile.document.as_ref().and_then(|document| document.validity?.until);
    let reference = overview.counter_reference.clone().map(|reference| {
        view! {
            <Notice tone=Tone::Info>
                "请在 14 天内带上证件原件（法人另带登记证书）到服务窗口，出示受理码 "
                <strong id="counter-reference" class="nowrap">
                    {[0, 4, 8].map(|at| reference.get(at..at + 4).unwrap_or_default()).join(" ")}
                </strong>
            </Notice>
        }
    });
    let body = view! {
        {form.summary()}
        {parts::changed(overview.is_changed && demand.is_none())}
        {demand}
        {overview.is_contested.then(|| view! {
            <Notice tone=Tone::Warning>
                "证件信息无误，但它已用于另一个账号。那是您自己的账号的，请登录或找回它；"
                "否则请完成下面第四级的核验，把证件取回本账号。"
            </Notice>
        })}
        {until.filter(|&until| until < overview.today).map(|_| view! {
            <Notice tone=Tone::Warning>"您核验过的证件已到期。换领新证后，请重新核验。"</Notice>
        })}
        {reference}
        <p>"当前等级：" <strong id="level">{level_name(level)}</strong></p>
        <ol class="ladder">{ladder.iter().map(|each| rung(way, &overview, each)).collect_view()}</ol>
    };
    way.below_account("实名核验", body)
}

fn rung(way: &Way, overview: &Overview, &(level, words, methods): &Rung) -> AnyView {
    let profile = &overview.profile;
    let done = profile.verifications.iter().filter(|done| methods.contains(&done.method));
    let done: Vec<String> =
        done.map(|done| format!("{} · {}", done.method.label(), time::day(done.at))).collect();
    let is_reached = profile.level() >= level;
    let is_open = |method: &&Method| {
        overview.offered.contains(method)
            && match method {
                Method::Face => !is_reached && (profile.level() == 3 || overview.is_contested),
                Method::Mail => profile.email.is_none(),
                Method::Sms => profile.mobile.is_none(),
                Method::CardReader => profile.level() == 4,
                // A person comes back to these for a new name, new dates or a new document.
                Method::PopulationRegister | Method::SocialSecurity => true,
                Method::Counter => !is_reached || profile.kind() == Kind::Person,
                _ => !is_reached,
            }
    };
    let class = if is_reached { "link" } else { "button" };
    let control = |&method: &Method| {
        let link = |path: &str| view! { <a class=class href=way.to(path)>{method.label()}</a> }.into_any();
        match method {
            Method::Mail => link(paths::EMAIL),
            Method::Sms => link(paths::MOBILE),
            Method::Face | Method::CardReader | Method::BusinessLicence => {
                parts::action(way.to(paths::LEVEL), "method", method.key(), method.label())
            }
            _ => link(&format!("{}/{}", paths::LEVEL, method.key())),
        }
    };
    let controls: Vec<AnyView> = methods.iter().filter(is_open).map(control).collect();
    let remark =
        match (is_reached, controls.is_empty(), methods.iter().any(|each| overview.offered.contains(each))) {
            (true, false, _) => Some(if level < 3 { "尚未绑定：" } else { "信息有变化时：" }),
            (false, true, true) => Some("请先完成上一级。"),
            (false, true, false) => Some("本平台尚未开通。"),
            _ => None,
        };
    view! {
        <li class=is_reached.then_some("reached")>
            <strong>{level_name(level)}</strong> " " {is_reached.then(|| view! { <Tag tone=Tone::Success label="已达到" /> })}
            {if done.is_empty() { parts::under(words) } else { done.iter().map(|each| parts::under(each)).collect_view().into_any() }}
            <div class="buttons">{remark.map(|words| view! { <span class="hint">{words}</span> })} {controls}</div>
        </li>
    }
    .into_any()
}

pub fn claim(way: &Way, kind: Kind, method: Method, is_simulated: bool, form: Filled) -> Page {
    let fields = match (kind, method) {
        (Kind::LegalPerson, _) => ().into_any(),
        (_, Method::SocialSecurity) => {
            let questions = [forms::NAME, forms::CITIZEN_NUMBER, forms::CARD_ISSUER, forms::SOCIAL_SECURITY_NUMBER];
            questions.map(|each| form.text(each)).collect_view().into_any()
        }
        _ => view! {
            {form.text(forms::NAME)} {parts::document(&form)} {form.text(forms::VALID_FROM)} {form.text(forms::VALID_UNTIL)}
        }
        .into_any(),
    };
    let (lead, label) = match (kind, method) {
        (Kind::LegalPerson, _) => {
            ("获取受理码后，请法定代表人带上本人证件和登记证书的原件到服务窗口。", "获取受理码")
        }
        (_, Method::Counter) => {
            ("适用于持护照、不便刷脸或更换证件的情形。先填写证件，再带原件到服务窗口。", "获取受理码")
        }
        _ => ("下列信息会发给核验机构比对。", "提交核验"),
    };
    let action = way.to(&format!("{}/{}", paths::LEVEL, method.key()));
    let body = view! {
        {form.summary()}
        {is_simulated.then(|| parts::simulated(format!("不做真实核验，请填写虚构的信息。姓名含“{MISMATCH}”的不通过，其余都通过。")))}
        <p class="muted">{lead}</p>
        <PostForm action>{fields} {parts::submit(label)}</PostForm>
    };
    way.below((paths::LEVEL, "实名核验"), method.label(), body)
}
