//! Judges a code from an authenticator, or a recovery code.

use app::domain::{
    Checked, Keyed,
    access::{Block, CODE},
    answers::{Answers, Problems},
    audit::Deed,
    text,
};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{DOUBLE_CLICK, why_blocked};
use crate::{
    App,
    cases::{Done, Failure, Who},
    mail::letters,
    secret::Digest,
    store::{Tx, audit, authenticators, login_failures, outbox, staff_access, staff_sessions},
    totp,
};

const GUESSES: i64 = 5;
const WINDOW: TimeDelta = TimeDelta::minutes(15);
/// Only someone who has the password gets this far, so a stranger cannot lock the owner out.
const GUESSES_IN_A_ROW: i64 = 20;
pub(super) const WRONG: &str = "不正确。请输入应用上现在显示的数字，并确认手机的时间是自动校准的";

/// Apps show a space in the middle, and recovery codes have dashes.
pub(super) fn digits(typed: &Answers) -> Checked<String> {
    let code = text::fold(typed.get(CODE.name)).replace([' ', '-'], "");
    match code.len() {
        0 => Err("请填写".into()),
        6 | 12 if code.bytes().all(|byte| byte.is_ascii_digit()) => Ok(code),
        _ => Err("应为 6 位数字（恢复码是 12 位数字）".into()),
    }
}

fn guesses_key(staff: Uuid) -> String {
    format!("codes of {staff}")
}

pub(super) async fn forgive(tx: &mut Tx, staff: Uuid) -> anyhow::Result<()> {
    login_failures::clear(tx, &guesses_key(staff)).await
}

/// The caller has locked the account. A wrong code's count is committed here, before the refusal.
pub(super) async fn judge(app: &App, mut tx: Tx, who: &Who, typed: &Answers, deed: Deed) -> Done<Tx> {
    let (id, now, refusal) =
        (who.staff.id, app.now(), |words: &str| Failure::from(Problems::one(CODE, words)));
    let code = digits(typed).map_err(|words| refusal(&words))?;
    let guessed = login_failures::count(&mut tx, &guesses_key(id), now).await?;
    if guessed >= GUESSES {
        return Err(refusal("输错的次数过多，请 15 分钟后再试"));
    }
    let lacking = || Failure::Forbidden("您还没有绑定身份验证器。请退出后重新登录，按提示绑定。".into());
    let known = authenticators::find(&mut tx, id).await?.ok_or_else(lacking)?;
    // A step from a clock that ran far ahead must not shut the owner out until then.
    let last_step = if known.last_step > totp::step_at(now) + 2 { 0 } else { known.last_step };
    let step = match totp::step_of(&known.seed, &code, now)? {
        Some(step) if step > last_step => step,
        Some(_) => return Err(refusal("这个动态码已经用过。请等应用显示下一个")),
        None if authenticators::spend_recovery_code(&mut tx, id, &code).await? => {
            who.audit(app, &mut tx, Deed::UseRecoveryCode, "").await?;
            outbox::queue(&mut tx, &letters::security(app, &who.staff, "您的账号使用了一个恢复码"), now)
                .await?;
            last_step
        }
        None => {
            login_failures::add(&mut tx, &guesses_key(id), now, now + WINDOW).await?;
            authenticators::save(&mut tx, id, last_step, known.failures + 1).await?;
            audit::add(&mut tx, who.entry(deed, None, "动态码不正确", now).failed()).await?;
            if guessed + 1 == GUESSES {
                audit::add(&mut tx, who.entry(Deed::LockOut, None, "动态码", now).failed()).await?;
            }
            let is_blocked = known.failures + 1 >= GUESSES_IN_A_ROW;
            if is_blocked {
                super::keeping::disable(&mut tx, &who.staff, Block::Guessing, who.entry(deed, None, "", now))
                    .await?;
                let what = format!("您的账号因{}而停用，密码可能已经泄露", Block::Guessing.label());
                outbox::queue(&mut tx, &letters::security(app, &who.staff, &what), now).await?;
            }
            tx.commit().await?;
            return Err(match (is_blocked, code.len()) {
                (true, _) => Failure::Forbidden(why_blocked(Block::Guessing)),
                (false, 6) => refusal(WRONG),
                (false, _) => refusal("这个恢复码不正确，或已经用过"),
            });
        }
    };
    authenticators::save(&mut tx, id, step, 0).await?;
    forgive(&mut tx, id).await?;
    Ok(tx)
}

/// Authenticates again, within a session.
pub async fn confirm(app: &App, who: &Who, session: &Digest, typed: &Answers) -> Done<()> {
    let (mut tx, now) = (app.store.write().await?, app.now());
    staff_access::lock(&mut tx, who.staff.id).await?;
    let confirmed_at = staff_sessions::live(&mut tx, session, now).await?.and_then(|live| live.confirmed_at);
    if confirmed_at.is_some_and(|at| now - at < DOUBLE_CLICK) {
        return Ok(());
    }
    let mut tx = judge(app, tx, who, typed, Deed::Confirm).await?;
    staff_sessions::confirm(&mut tx, session, now).await?;
    who.audit(app, &mut tx, Deed::Confirm, "").await?;
    Ok(tx.commit().await?)
}
