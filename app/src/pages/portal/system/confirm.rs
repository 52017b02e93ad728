//! Confirming a transition, and what is shown when someone else acted first.

use leptos::prelude::*;

use crate::{
    components::{
        Card, Filled, Frame, Notice, Page, PageHead, PostForm, Section, Tone, cautions, facts, hidden,
        state_tag,
    },
    domain::{
        Keyed,
        answers::Question,
        lifecycle::{Action, Standing},
        questions::transition::{self, NOTE, REASON, WARNINGS_SEEN},
        records::Template,
        system::System,
    },
    pages::portal::{forms::summary::typed, workbench::evidence::Shown},
    paths,
};

/// What helps a reviewer to write.
#[derive(Default)]
pub struct Aids {
    pub templates: Vec<Template>,
    /// Each field with its answer, to comment on.
    pub fields: Vec<(Question, String)>,
    /// What the test environment has seen, before production parameters.
    pub readiness: Option<Shown>,
    /// What was found wrong with the files that are about to be accepted.
    pub file_flags: Vec<String>,
}

/// `doubt` is a fact that speaks against the action; going ahead then needs a reason.
pub fn page(system: System, action: Action, doubt: Option<String>, aids: Aids, form: Filled) -> Page {
    let question = match action {
        Action::Return => Question {
            hint: "写给接入方的总体意见。下面写了逐栏意见的，这里可以不填。1000 字以内",
            ..REASON
        },
        _ if action.needs_reason() || doubt.is_some() => REASON,
        _ => NOTE,
    };
    let (templates, comments) = (templates(aids.templates), comments(aids.fields, &form));
    let readiness = aids.readiness.map(|shown| view! { <h2>"测试环境的就绪情况"</h2> {shown.all()} });
    let (tone, class) = match action.is_dangerous() {
        true => (Tone::Warning, "button danger solid"),
        false => (Tone::Info, "button primary"),
    };
    let (id, version, about) = (system.id, system.version, about(&system));
    let suspended = (system.state.standing == Standing::Suspended && !action.sets_standing()).then(|| {
        view! { <Notice tone=Tone::Warning>"该系统已暂停接入。办理后登录仍不可用，须由管理方恢复接入。"</Notice> }
    });
    let seen = (action == Action::Archive).then(|| hidden(WARNINGS_SEEN, form.answers.get(WARNINGS_SEEN)));
    let label = format!("确认{}", action.label().trim_start_matches("确认并"));
    let body = view! {
        <div class="sheet">
            <PageHead title=action.label() back=(paths::system(id), system.name) />
            {form.summary()}
            <Card>
                {about}
                {readiness}
                {cautions(aids.file_flags)}
                <Notice tone>{action.consequence()}</Notice>
                {suspended}
                {doubt.map(|doubt| view! { <Notice tone=Tone::Warning><span class="typed">{doubt}</span></Notice> })}
                <PostForm action=paths::action(id, action)>
                    {hidden("version", version)}
                    {seen}
                    {form.textarea(question, 4)}
                    {templates}
                    {comments}
                    <div class="buttons">
                        <button class=class>{label}</button>
                        <a class="button" href=paths::system(id)>"取消"</a>
                    </div>
                </PostForm>
            </Card>
        </div>
    };
    Page::new(action.label(), Frame::Portal(Section::Systems), body)
}

/// `unsaved` is what the person typed, with labels, so that they can still copy it.
pub fn stale(system: System, unsaved: Vec<(String, String)>) -> Page {
    let (id, state, about) = (system.id, system.state, about(&system));
    let unsaved = (!unsaved.is_empty()).then(|| {
        let rows = facts(unsaved.into_iter().map(|(label, value)| (label, typed(&value))));
        view! { <Card title="您刚才填写的内容（未保存）">{rows}</Card> }
    });
    let body = view! {
        <div class="sheet">
            <PageHead title="状态已经变化" back=(paths::system(id), system.name) />
            <Notice tone=Tone::Warning>"这一步已经办理过，或者在您打开页面后有了新的进展。这次操作没有做任何改动。"</Notice>
            <Card>
                {about}
                <p>{state.next_step()}</p>
                <a class="button primary" href=paths::system(id)>"查看最新情况"</a>
            </Card>
            {unsaved}
        </div>
    };
    Page::new("状态已经变化", Frame::Portal(Section::Systems), body)
}

fn about(system: &System) -> AnyView {
    facts([
        ("业务系统", system.name.clone().into_any()),
        ("接入单位", system.agency.name.clone().into_any()),
        ("申请编号", system.number.clone().into_any()),
        ("当前状态", state_tag(system.state)),
    ])
}

/// Inserting posts the form and shows it again, so it works without a script.
fn templates(templates: Vec<Template>) -> AnyView {
    let any = !templates.is_empty();
    let buttons = templates.into_iter().map(|template| {
        view! {
            <button class="button small" name="template" value=template.id.to_string() title=template.body>{template.title}</button>
        }
    });
    any.then(|| view! { <div class="field buttons"><span class="hint">"插入模板："</span> {buttons.collect_view()}</div> }).into_any()
}

fn comments(fields: Vec<(Question, String)>, form: &Filled) -> AnyView {
    let any = !fields.is_empty();
    let field = |(question, answer): (Question, String)| {
        let name = transition::comment_field(question.name);
        let is_open = form.answers.has(&name);
        view! {
            <details open=is_open>
                <summary>{question.label} <span class="muted">{answer}</span></summary>
                {form.note(name, format!("对“{}”的意见", question.label))}
            </details>
        }
    };
    let fields = fields.into_iter().map(field).collect_view();
    any.then(|| {
        view! {
            <fieldset class="field comments">
                <legend>"逐栏意见（选填）"</legend>
                <p class="hint">"点开要修改的栏目写意见，接入方会在那一栏旁看到。每条 500 字以内"</p>
                {fields}
            </fieldset>
        }
    })
    .into_any()
}
