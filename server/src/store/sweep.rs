//! Removes what has expired.

use anyhow::Result;
use app::domain::time::Time;
use chrono::TimeDelta;

use super::{Store, Tx, calls, held, idempotency, query::sql, staff_sessions};

/// Longer than a held post lives, as one may refer to a file that is not attached yet.
const LOOSE_FILES: TimeDelta = TimeDelta::days(2);

/// Deletes a batch of rows, which are known by their key.
macro_rules! some {
    ($table:literal, $key:literal, $condition:literal) => {
        concat!(
            "DELETE FROM ",
            $table,
            " WHERE (",
            $key,
            ") IN (SELECT ",
            $key,
            " FROM ",
            $table,
            " WHERE ",
            $condition,
            " LIMIT 200)"
        )
    };
}

/// What logins leave behind. A code or a token stays one token's life longer, since the call log can tell a
/// developer that it has expired only while it is stored.
pub async fn of_logins(store: &Store, now: Time, token_life: TimeDelta) -> Result<()> {
    let sweeps = [
        (some!("tokens", "token_hash", "expires_at < $1"), now - token_life),
        (some!("codes", "code_hash", "used_at IS NULL AND issued_at < $1"), now - token_life),
        (some!("sessions", "id", "expires_at < $1"), now),
    ];
    remove(store, &sweeps).await
}

pub async fn of_the_rest(store: &Store, now: Time) -> Result<()> {
    let sweeps = [
        (some!("staff_sessions", "id", "created_at < $1"), now - staff_sessions::LONGEST),
        (some!("login_failures", "key_index", "expires_at < $1"), now),
        (some!("challenges", "key_index", "expires_at < $1"), now),
        (some!("calls", "position", "at < $1"), now - calls::KEPT_FOR),
        (some!("logouts", "session_id", "at < $1"), now - calls::KEPT_FOR),
        (some!("held_posts", "staff_id, path", "created_at < $1"), now - held::KEPT_FOR),
        (some!("password_resets", "token_hash", "expires_at < $1"), now),
        (some!("idempotency_keys", "key_index", "created_at < $1"), now - idempotency::KEPT_FOR),
        (some!("inbox", "id", "at < $1"), now - TimeDelta::days(365)),
        (some!("deliveries", "id", "due_at < $1 AND state <> 'waiting'"), now - TimeDelta::days(90)),
        (some!("outbox", "id", "state = 'sent' AND due_at < $1"), now - TimeDelta::days(90)),
        (some!("previews", "file_id, page, size", "created_at < $1"), now - TimeDelta::days(30)),
        (
            "DELETE FROM files WHERE id IN (
                 SELECT id FROM files f WHERE created_at < $1
                 AND NOT EXISTS (SELECT 1 FROM attachments WHERE file_id = f.id)
                 AND NOT EXISTS (SELECT 1 FROM archive_documents WHERE file_id = f.id)
                AND NOT EXISTS (SELECT 1 FROM messages WHERE file_id = f.id)
                AND NOT EXISTS (SELECT 1 FROM enrolments WHERE file_id = f.id)
                AND NOT EXISTS (SELECT 1 FROM articles WHERE file_id = f.id) LIMIT 1)",
            now - LOOSE_FILES,
        ),
    ];
    remove(store, &sweeps).await
}

/// In small batches, each in its own transaction, so that logins never wait long.
async fn remove(store: &Store, sweeps: &[(&'static str, Time)]) -> Result<()> {
    for &(statement, before) in sweeps {
        loop {
            let mut tx = store.write().await?;
            let removed = sql!(statement, before).run(&mut tx).await?;
            tx.commit().await?;
            if removed == 0 {
                break;
            }
        }
    }
    Ok(())
}

/// Empties a demo store whose filling was cut short. Children go before their parents.
pub async fn unfinished_demo(tx: &mut Tx) -> Result<()> {
    macro_rules! empty {
        ($($table:literal)+) => { [$(concat!("DELETE FROM ", $table)),+] };
    }
    let statements = empty!(
        "calendar_days" "reply_templates" "field_comments" "claimed_callbacks" "stays" "contacts" "login_counts"
        "enrolments" "password_resets" "matters" "messages" "read_marks" "inbox" "reminders" "receipts" "articles"
        "decided_reviews" "api_tokens" "idempotency_keys" "webhooks" "calls" "logouts" "sightings" "test_people"
        "sessions" "logout_notices" "challenges" "consents" "mandates" "handles" "authorities" "login_failures"
        "accounts" "client_secrets" "client_origins" "clients" "outbox" "audit_events" "timeline"
        "archive_documents" "archives" "attachments" "files" "prints" "revisions" "drafts" "invitations" "vendor_grants"
        "applications" "systems" "held_posts" "staff_sessions" "old_passwords" "authenticators" "staff" "agencies"
        "counters" "audit_blocks"
    );
    for statement in statements {
        sql!(statement).run(tx).await?;
    }
    Ok(())
}
