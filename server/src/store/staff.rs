//! Portal accounts.

use anyhow::Result;
use app::domain::{
    Keyed,
    records::{Named, Paged, Staff},
    role::Role,
    time::Time,
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    Db, Range, Tx,
    agencies::{self, agency_columns},
    query::{Row, containing, sql},
};

#[derive(Serialize, Deserialize)]
struct Person {
    name: String,
    email: String,
}

/// The start of a query for staff (`st`); `read` takes its columns.
macro_rules! select_staff {
    ($more:literal) => {
        concat!(
            "SELECT st.id AS staff_id, st.sealed_person, st.role, st.is_manager, st.wants_digest, st.blocked, ",
            agency_columns!(),
            $more,
            " FROM staff st LEFT JOIN agencies ag ON ag.id = st.agency_id "
        )
    };
}
pub(super) use select_staff;

pub(super) fn read(db: &Db, row: &Row) -> Result<Staff> {
    let Person { name, email } = person(db, row)?;
    Ok(Staff {
        id: row.get("staff_id")?,
        name,
        email,
        role: row.key("role")?,
        agency: agencies::read_if_any(row)?,
        is_manager: row.get("is_manager")?,
        wants_digest: row.get("wants_digest")?,
        blocked: row.get::<Option<String>>("blocked")?.map(|_| row.key("blocked")).transpose()?,
    })
}

/// From the columns `staff_id` and `sealed_person`.
pub(super) fn read_name(db: &Db, row: &Row) -> Result<String> {
    Ok(person(db, row)?.name)
}

/// Someone whom the row may name in `staff_id`, with their `sealed_person` joined.
pub(super) fn read_named(db: &Db, row: &Row) -> Result<Option<Named>> {
    row.get::<Option<Uuid>>("staff_id")?.map(|id| Ok(Named { id, name: read_name(db, row)? })).transpose()
}

fn person(db: &Db, row: &Row) -> Result<Person> {
    db.vault.open(&place(row.get("staff_id")?), row.get("sealed_person")?)
}

fn place(id: Uuid) -> String {
    format!("staff/{id}")
}

fn index(db: &Db, email: &str) -> Vec<u8> {
    db.vault.index("staff.email", email)
}

/// False if the address has an account already.
pub async fn insert(tx: &mut Tx, staff: &Staff, password_hash: &str, now: Time) -> Result<bool> {
    let person = Person { name: staff.name.clone(), email: staff.email.clone() };
    let insert = sql!(
        "INSERT INTO staff (id, email_index, sealed_person, role, agency_id, password_hash, created_at, is_manager, wants_digest,
                            password_set_at, active_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, FALSE, $7, $7) ON CONFLICT DO NOTHING",
        staff.id,
        index(tx, &staff.email),
        tx.vault.seal(&place(staff.id), &person)?,
        staff.role.key(),
        staff.agency.as_ref().map(|agency| agency.id),
        password_hash, now, staff.is_manager,
    );
    Ok(insert.run(tx).await? == 1)
}

/// The account and its password hash.
pub async fn by_email(db: &mut Db, email: &str) -> Result<Option<(Staff, String)>> {
    let query =
        sql!(concat!(select_staff!(", st.password_hash"), "WHERE st.email_index = $1"), index(db, email));
    query.first(db).await?.map(|row| Ok((read(db, &row)?, row.get("password_hash")?))).transpose()
}

/// Oldest first. With an agency, only its members.
pub async fn in_role(db: &mut Db, role: Role, agency: Option<Uuid>) -> Result<Vec<Staff>> {
    let query = sql!(
        concat!(
            select_staff!(""),
            "WHERE st.role = $1 AND ($2 IS NULL OR st.agency_id = $2) AND st.removed_at IS NULL
             ORDER BY st.created_at, st.id"
        ),
        role.key(),
        agency,
    );
    query.all(db).await?.iter().map(|row| read(db, row)).collect()
}

pub async fn count(db: &mut Db) -> Result<i64> {
    sql!("SELECT COUNT(*) AS count FROM staff").count(db).await
}

/// Names are encrypted, so `words` finds an agency's name or a whole address.
pub async fn list(db: &mut Db, words: &str, role: Option<Role>, range: Range) -> Result<Paged<Staff>> {
    macro_rules! matching {
        () => {
            "WHERE st.removed_at IS NULL AND ($1 IS NULL OR st.role = $1)
             AND ($2 = '%%' OR LOWER(ag.name) LIKE $2 ESCAPE '!' OR st.email_index = $3)"
        };
    }
    let query = |sql| sql!(sql, role.map(Keyed::key), containing(words), index(db, &words.to_lowercase()));
    let count = query(concat!(
        "SELECT COUNT(*) AS count FROM staff st LEFT JOIN agencies ag ON ag.id = st.agency_id ",
        matching!()
    ));
    let query = query(concat!(
        select_staff!(""),
        matching!(),
        " ORDER BY st.created_at DESC, st.id LIMIT $4 OFFSET $5"
    ));
    query.paged(db, count, range, read).await
}

pub async fn find(db: &mut Db, id: Uuid) -> Result<Option<Staff>> {
    let query = sql!(concat!(select_staff!(""), "WHERE st.id = $1 AND st.removed_at IS NULL"), id);
    Ok(query.each(db, read).await?.pop())
}

pub async fn save_choices(
    tx: &mut Tx,
    id: Uuid,
    is_manager: Option<bool>,
    wants_digest: Option<bool>,
) -> Result<()> {
    sql!(
        "UPDATE staff SET is_manager = COALESCE($2, is_manager), wants_digest = COALESCE($3, wants_digest) WHERE id = $1",
        id, is_manager, wants_digest,
    ).done(tx).await
}

/// Ends what came with the old role.
pub async fn set_role(tx: &mut Tx, id: Uuid, role: Role, now: Time) -> Result<()> {
    hand_back(tx, id, now).await?;
    sql!("UPDATE staff SET role = $2 WHERE id = $1", id, role.key()).done(tx).await
}

/// Ends every way in, and frees the address for a new invitation.
pub async fn remove(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    hand_back(tx, id, now).await?;
    // Their own row comes last: someone who holds one of those systems may be about to write to their inbox.
    let freed = index(tx, &format!("removed {id}"));
    let sql = "UPDATE staff SET removed_at = $2, email_index = $3, password_hash = '' WHERE id = $1";
    sql!(sql, id, now, freed).done(tx).await?;
    for statement in [
        "DELETE FROM staff_sessions WHERE staff_id = $1",
        "DELETE FROM password_resets WHERE staff_id = $1",
        "DELETE FROM old_passwords WHERE staff_id = $1",
        "DELETE FROM authenticators WHERE staff_id = $1",
    ] {
        sql!(statement, id).done(tx).await?;
    }
    Ok(())
}

async fn hand_back(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    for statement in [
        "DELETE FROM api_tokens WHERE staff_id = $1",
        "DELETE FROM vendor_grants WHERE staff_id = $1",
        "DELETE FROM inbox WHERE staff_id = $1",
        "UPDATE systems SET reviewer_id = NULL WHERE reviewer_id = $1",
        "UPDATE matters SET owner_id = NULL, progress = 'new', version = version + 1
         WHERE owner_id = $1 AND progress = 'in_hand'",
    ] {
        sql!(statement, id).done(tx).await?;
    }
    sql!("UPDATE invitations SET closed_at = $2 WHERE invited_by = $1 AND closed_at IS NULL", id, now)
        .done(tx)
        .await
}
