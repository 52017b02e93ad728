//! The text of each letter. None holds a client secret.

use app::{
    domain::{
        Keyed,
        enrolment::Applicant,
        mail::{InboxEntry, Letter, Notification},
        records::{Invitation, Staff},
        time,
    },
    paths,
};

use crate::App;

pub fn notification(app: &App, to: &Staff, news: &Notification) -> Letter {
    let body = format!("{}，您好：\n\n{}\n{}", to.name, news.body, app.url(&news.path));
    letter(app, &to.email, news.title.clone(), body)
}

pub fn digest(app: &App, to: &Staff, entries: &[InboxEntry]) -> Letter {
    let line = |InboxEntry { notification, at, .. }: &InboxEntry| {
        format!("\n{} {}\n{}\n", time::show(*at), notification.title, app.url(&notification.path))
    };
    let body = format!("{}，您好：\n{}", to.name, entries.iter().map(line).collect::<String>());
    letter(app, &to.email, format!("每日摘要：{} 条消息", entries.len()), body)
}

pub fn reset(app: &App, to: &Staff, link: &str, life: chrono::TimeDelta) -> Letter {
    let body = format!(
        "{}，您好：\n\n请在 {} 分钟内打开下面的链接重设门户密码。不是您本人申请的，忽略即可，密码不会改变。\n{link}",
        to.name,
        life.num_minutes()
    );
    letter(app, &to.email, "重设密码".into(), body)
}

pub fn security(app: &App, to: &Staff, what: &str) -> Letter {
    let body = format!(
        "{}，您好：\n\n{}（北京时间），{what}。\n如果您不知情，请立即联系管理方。",
        to.name,
        time::show(app.now())
    );
    letter(app, &to.email, "账号安全提醒".into(), body)
}

pub fn enrolment_refused(app: &App, applicant: &Applicant, reason: &str) -> Letter {
    let body = format!(
        "您好：\n\n管理方未能确认您提交的单位登记。\n原因：{reason}\n\n补正后可以重新申请：\n{}",
        app.url(paths::ENROL)
    );
    letter(app, &applicant.email, "单位登记未通过".into(), body)
}

pub fn invitation(app: &App, by: &Staff, invitation: &Invitation, link: &str) -> Letter {
    let body = format!(
        "您好：\n\n{} {} 邀请您以“{}”的身份使用{}。\n请在 {}（北京时间）前打开下面的链接设置密码。链接只能使用一次，请勿转发。\n{link}",
        by.agency.as_ref().map_or(by.role.label(), |agency| &agency.name),
        by.name,
        invitation.role.label(),
        app.settings.brand.portal_name(),
        time::show(invitation.expires_at),
    );
    letter(app, &invitation.email, "邀请您开通门户账号".into(), body)
}

pub fn code(app: &App, to: &str, purpose: &str, code: &str, life: chrono::TimeDelta) -> Letter {
    let minutes = life.num_minutes();
    let body = format!(
        "您正在{purpose}，验证码是 {code}，{minutes} 分钟内有效。请勿告诉任何人；不是您本人操作的，忽略即可。"
    );
    to_citizen(app, to, "验证码", &body)
}

pub fn identity_taken(app: &App, to: &str) -> Letter {
    let body = "您账号上的证件已由持证人在另一个账号上核验并取回，本账号的实名信息随之清除。\n如有异议，请登录后重新核验，或携带证件原件到服务窗口办理。";
    to_citizen(app, to, "账号的实名信息已被取回", body)
}

fn to_citizen(app: &App, to: &str, subject: &str, body: &str) -> Letter {
    Letter {
        to: to.into(),
        subject: format!("【{}】{subject}", app.settings.brand.citizens_name()),
        body: format!("您好：\n\n{body}\n\n本邮件由系统自动发送，请勿回复。\n"),
        is_to_citizen: true,
    }
}

fn letter(app: &App, to: &str, subject: String, body: String) -> Letter {
    let sender = format!("{}{}", app.settings.brand.short_name(), if app.is_demo() { "演示" } else { "" });
    Letter {
        to: to.into(),
        subject: format!("【{sender}】{subject}"),
        body: format!("{body}\n\n本邮件由系统自动发送，请勿回复。平台不会通过邮件发送或索取密码、密钥。\n"),
        is_to_citizen: false,
    }
}
