//! Writing on a system's thread, and opening and working its tickets and findings (§8.2, §8.5 c).

use app::{
    domain::{
        Keyed,
        answers::{self, Answers, Reader},
        attachment::Slot,
        audit::Deed,
        lifecycle::{Action, Stage},
        matter::{self, BODY, DUE, Matter, MatterKind, Progress, Step, TITLE},
        records::{File, Named},
        role::Role,
        system::System,
        time,
        workbench::log::Logged,
    },
    paths::{self, Tab},
};
use uuid::Uuid;

use super::{AGENCY_SIDE, Done, Failure, Who, Words, notify, transitions};
use crate::{
    App,
    store::{
        Tx, audit, calls, facts, matters,
        messages::{self, Said},
    },
};

/// A posted message. `id` comes from the form, so that a repeated post is one message.
pub struct Post<'a> {
    pub id: Uuid,
    pub typed: &'a Answers,
    pub file: Option<File>,
}

impl Post<'_> {
    fn read(self, reader: &mut Reader, who: &Who, step: Step) -> Said {
        let check = answers::paragraphs(if step == Step::Suspend { 900 } else { 4000 });
        let may_be_silent = matches!(step, Step::Take | Step::Close);
        let body = if may_be_silent { reader.optional(BODY, check) } else { reader.required(BODY, check) };
        let is_internal = self.typed.has("internal") && !who.staff.role.is_agency_side();
        if is_internal && step != Step::Say {
            reader.refuse(BODY, "内部备注只能作为留言发送。请先发送留言，或取消勾选“内部备注”");
        }
        if step == Step::Reply && self.file.is_none() {
            reader.problems.add(Slot::Enclosure.key(), "附件", "请上传整改的证明材料");
        }
        Said { id: self.id, step, is_internal, body, file: self.file }
    }
}

pub async fn say(app: &App, who: &Who, system: Uuid, post: Post<'_>) -> Done<()> {
    let (mut tx, system) = who.lock(app, system).await?;
    let mut reader = Reader::new(post.typed);
    let said = post.read(&mut reader, who, Step::Say);
    reader.finish(())?;
    if !messages::exists(&mut tx, said.id).await? {
        // The platform's side is whoever has the system now: operators once it is approved.
        let in_review = system.in_force.is_none() || system.state.stage == Stage::InReview;
        let platform =
            system.is_filed().then_some(if in_review { Role::Administrator } else { Role::Operator });
        let topic = Topic {
            id: system.id,
            path: paths::tab(system.id, Tab::Thread),
            subject: String::new(),
            platform,
            owner: None,
        };
        write(app, who, &mut tx, &system, topic, &said, "发表了留言").await?;
        audit::add(&mut tx, who.entry(Deed::Say, Some(system.id), "", app.now())).await?;
    }
    Ok(tx.commit().await?)
}

pub async fn open(app: &App, who: &Who, system: Uuid, kind: MatterKind, post: Post<'_>) -> Done<()> {
    open_about(app, who, system, kind, post, None).await
}

/// The matter takes the id of its first message.
pub async fn open_about(
    app: &App,
    who: &Who,
    system: Uuid,
    kind: MatterKind,
    post: Post<'_>,
    call: Option<&Logged>,
) -> Done<()> {
    who.must_be(kind.openers())?;
    let ((mut tx, system), now) = (who.lock(app, system).await?, app.now());
    must_apply(kind, &system)?;
    let mut reader = Reader::new(post.typed);
    let title = reader.required(TITLE, answers::line(60));
    let said = Said { is_internal: false, ..post.read(&mut reader, who, Step::Say) };
    let due_on = (kind == MatterKind::Finding)
        .then(|| reader.required(DUE, |typed| time::parse_coming_day(typed, now)));
    reader.finish(())?;
    let (prefix, deed) =
        if kind == MatterKind::Ticket { ("GD", Deed::OpenTicket) } else { ("JC", Deed::OpenFinding) };
    let matter = Matter {
        id: said.id,
        system: Named { id: system.id, name: system.name.clone() },
        agency_name: system.agency.name.clone(),
        kind,
        number: facts::next_number(&mut tx, prefix, now).await?,
        title,
        progress: kind.progresses()[0],
        owner: None,
        due_on,
        version: 1,
        changed_at: now,
        unread: 0,
    };
    if !matters::insert(&mut tx, &matter).await? {
        return Ok(());
    }
    if let Some(call) = call {
        calls::attach(&mut tx, matter.id, call).await?;
    }
    write(app, who, &mut tx, &system, Topic::of(&matter), &said, deed.label()).await?;
    who.record(&mut tx, system.id, deed, Words { note: &matter.title, ..Words::detail(&matter.number) }, now)
        .await?;
    Ok(tx.commit().await?)
}

pub fn must_apply(kind: MatterKind, system: &System) -> Done<()> {
    match kind {
        _ if kind.applies_to(system) => Ok(()),
        MatterKind::Ticket => {
            Err(Failure::Conflict("申请获批后才能向运营方提交工单。此前的问题，请在“沟通”中留言。".into()))
        }
        MatterKind::Finding => Err(Failure::Conflict("只能对已取得参数且未注销的系统登记检查问题。".into())),
    }
}

pub async fn advance(app: &App, who: &Who, system: Uuid, id: Uuid, step: Step, post: Post<'_>) -> Done<()> {
    let ((mut tx, mut system), now, typed) = (who.lock(app, system).await?, app.now(), post.typed);
    let mut matter =
        matters::find(&mut tx, &who.staff, system.id, id, now).await?.ok_or(Failure::NotFound)?;
    if messages::exists(&mut tx, post.id).await? {
        return Ok(());
    }
    if Progress::ALL.iter().all(|&progress| matter::decide(progress, step, who.staff.role).is_none()) {
        return Err(Failure::wrong_role(who.staff.role));
    }
    // A remark crosses nobody's work, so it needs no version.
    let is_current = step == Step::Say || typed.get("version") == matter.version.to_string();
    let is_open = is_current && matter.steps(&who.staff, system.state.standing).contains(&step);
    let Some(next) = matter::decide(matter.progress, step, who.staff.role).filter(|_| is_open) else {
        return Err(Failure::Conflict(
            "在您打开页面后有了新的进展，这次操作没有生效。您填写的内容还在，请看过最新情况后再办理。".into(),
        ));
    };
    let mut reader = Reader::new(typed);
    let said = post.read(&mut reader, who, step);
    if step == Step::Reject {
        matter.due_on = Some(reader.required(DUE, |typed| time::parse_coming_day(typed, now)));
    }
    reader.finish(())?;

    if step != Step::Say {
        if who.staff.role == Role::Operator || step == Step::Reopen {
            matter.owner =
                (step != Step::Reopen).then(|| Named { id: who.staff.id, name: who.staff.name.clone() });
        }
        (matter.progress, matter.version, matter.changed_at) = (next, matter.version + 1, now);
        matters::update(&mut tx, &matter).await?;
    }
    write(app, who, &mut tx, &system, Topic::of(&matter), &said, step.done()).await?;
    let detail = format!("{} {}", matter.number, step.done());
    audit::add(&mut tx, who.entry(Deed::AdvanceMatter, Some(system.id), &detail, now)).await?;
    if step == Step::Suspend {
        let reason = format!("检查问题 {}：{}", matter.number, said.body);
        transitions::apply(app, who, &mut tx, &mut system, Action::Suspend, &reason).await?;
    } else if step == Step::Close {
        who.record(&mut tx, system.id, Deed::CloseFinding, Words::detail(&matter.number), now).await?;
    }
    Ok(tx.commit().await?)
}

struct Topic {
    id: Uuid,
    path: String,
    subject: String,
    /// The role that hears of it for the platform, unless one person owns it.
    platform: Option<Role>,
    owner: Option<Uuid>,
}

impl Topic {
    fn of(matter: &Matter) -> Self {
        let due = matter.due_on.map(|due| format!("整改期限：{due}\n")).unwrap_or_default();
        Self {
            id: matter.id,
            path: paths::matter(matter.system.id, matter.id),
            subject: format!("{} {}\n{due}\n", matter.number, matter.title),
            platform: Some(if matter.kind == MatterKind::Ticket {
                Role::Operator
            } else {
                Role::Administrator
            }),
            owner: matter.owner.as_ref().map(|owner| owner.id),
        }
    }
}

/// Stores the message and tells the other side, and those of the platform who wrote here before.
async fn write(
    app: &App,
    who: &Who,
    tx: &mut Tx,
    system: &System,
    topic: Topic,
    said: &Said,
    done: &str,
) -> Done<()> {
    let mut people = messages::authors(tx, topic.id).await?;
    people.retain(|person| !person.role.is_agency_side() && person.id != who.staff.id);
    if !said.is_internal {
        people.extend(notify::concerned(app, tx, system, AGENCY_SIDE, Some(who)).await?);
    }
    if said.is_internal || who.staff.role.is_agency_side() {
        let platform = notify::concerned(app, tx, system, topic.platform.as_slice(), Some(who)).await?;
        people
            .extend(platform.into_iter().filter(|person| topic.owner.is_none_or(|owner| owner == person.id)));
    }
    // Operators lose sight of a system whose approval was taken back.
    people.retain(|person| person.role != Role::Operator || system.in_force.is_some());
    people.sort_by_key(|person| person.id);
    people.dedup_by_key(|person| person.id);
    messages::add(tx, system.id, topic.id, who.staff.id, said, app.now()).await?;
    if said.step == Step::Suspend {
        // The suspension itself tells them, at once.
        return Ok(());
    }
    // The text stays in the portal: mail leaves our encryption, and people paste logs.
    let what = format!("{}{}", who.staff.role.label(), if said.is_internal { "写了内部备注" } else { done });
    let body = format!("{}{what}，请登录门户查看。", topic.subject);
    Ok(notify::tell(app, tx, &people, &notify::about(system, &what, body, topic.path)).await?)
}
