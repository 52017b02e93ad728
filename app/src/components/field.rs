//! Form fields that show what was typed, with each problem at its field.

use leptos::prelude::*;

use super::{Notice, Tone, form::options, hidden};
use crate::{
    domain::{
        Keyed,
        answers::{Answers, Problems, Question},
        attachment::{ACCEPTED, ENDINGS, LARGEST_FILE, Slot, TOO_LARGE},
        form_a::questions::CREDIT_CODE_VOUCHED as VOUCHED,
        identifiers,
        questions::joining,
        records::File,
        time,
    },
    islands::FileLimit,
};

/// A form's answers and problems, from which each field is drawn.
#[derive(Clone, Default)]
pub struct Filled {
    pub answers: Answers,
    pub problems: Problems,
    /// Why a post that was right in itself was not applied.
    pub conflict: Option<String>,
    /// A reviewer's comments, by the fields' names.
    pub comments: Answers,
    /// A file that came with a post that was not applied, and stays with the form.
    pub kept: Option<File>,
}

impl Filled {
    pub fn new(answers: Answers, problems: Problems) -> Self {
        Self { answers, problems, ..Self::default() }
    }

    /// Links to each field with a problem. It takes the focus, so that it is read out first.
    pub fn summary(&self) -> AnyView {
        if self.problems.is_empty() {
            return self
                .conflict
                .clone()
                .map(|words| view! { <Notice tone=Tone::Danger>{words}</Notice> })
                .into_any();
        }
        let links = self.problems.0.iter().map(|problem| {
            let words = format!("{}：{}", problem.label, problem.message);
            view! { <li><a href=format!("#{}", problem.name)>{words}</a></li> }
        });
        view! {
            <div class="error-summary" role="alert" tabindex="-1" autofocus>
                <h2>{format!("有 {} 处需要修改", self.problems.0.len())}</h2>
                <ul>{links.collect_view()}</ul>
            </div>
        }
        .into_any()
    }

    pub fn text(&self, question: Question) -> AnyView {
        self.input(question, "text", None)
    }

    pub fn input(
        &self,
        question: Question,
        kind: &'static str,
        autocomplete: Option<&'static str>,
    ) -> AnyView {
        self.labelled(question, self.control(question.name, None, kind, autocomplete))
    }

    /// A text box with no label of its own on the page.
    pub fn bare(&self, name: &str, label: String) -> AnyView {
        view! { {self.error(name)} {self.control(name, Some(label), "text", None)} }.into_any()
    }

    /// A date picker would drop a value that it cannot read, so such a value stays text.
    pub fn date(&self, question: Question) -> AnyView {
        let typed = self.answers.get(question.name);
        let readable = typed.is_empty() || time::parse_day(typed).is_ok_and(|day| day.to_string() == typed);
        self.input(question, if readable { "date" } else { "text" }, None)
    }

    pub fn new_password(&self) -> AnyView {
        let fields = [joining::PASSWORD, joining::AGAIN]
            .map(|each| self.input(each, "password", Some("new-password")));
        fields.collect_view().into_any()
    }

    /// With a box to vouch for a code that fails its check digit, as some real ones do.
    pub fn credit_code(&self, question: Question) -> AnyView {
        let vouch = identifiers::needs_vouching(self.answers.get(question.name))
            .then(|| view! { <div class="field">{self.checkbox(VOUCHED.name, VOUCHED.label)}</div> });
        view! { {self.text(question)} {vouch} }.into_any()
    }

    /// Leptos does not escape that element's children.
    pub fn textarea(&self, question: Question, rows: u8) -> AnyView {
        let name = question.name;
        let escaped = self.escaped(name);
        let control = view! {
            <textarea
                id=name
                name=name
                rows=rows
                aria-invalid=self.invalid(name)
                aria-describedby=format!("{name}-help")
                inner_html=escaped
            ></textarea>
        };
        self.labelled(question, control.into_any())
    }

    pub fn select(&self, question: Question, choices: Vec<(String, String)>) -> AnyView {
        self.select_or(question, "请选择", choices)
    }

    /// A select of an enum. `none` names the empty choice.
    pub fn pick<T: Keyed>(&self, question: Question, none: &str) -> AnyView {
        self.select_or(
            question,
            none,
            T::ALL.iter().map(|each| (each.key().into(), each.label().into())).collect(),
        )
    }

    fn select_or(&self, question: Question, none: &str, choices: Vec<(String, String)>) -> AnyView {
        let name = question.name;
        let choices = [(String::new(), none.to_owned())].into_iter().chain(choices);
        let control = view! {
            <select id=name name=name aria-invalid=self.invalid(name) aria-describedby=format!("{name}-help")>
                {options(self.answers.get(name), choices)}
            </select>
        };
        self.labelled(question, control.into_any())
    }

    pub fn checkbox(&self, name: &str, label: impl IntoView + 'static) -> AnyView {
        view! {
            <label class="choice">
                <input type="checkbox" name=name.to_owned() value="on" checked=self.answers.has(name) />
                <span>{label}</span>
            </label>
        }
        .into_any()
    }

    pub fn radios<T: Keyed>(&self, question: Question) -> AnyView {
        let radio = |choice: &T| {
            let checked = self.answers.get(question.name) == choice.key();
            view! {
                <label class="choice">
                    <input type="radio" name=question.name value=choice.key() checked=checked />
                    <span>{choice.label()}</span>
                </label>
            }
        };
        let radios = T::ALL.iter().map(radio).collect_view();
        self.group(question, view! { <div class="choices">{radios}</div> })
    }

    /// Several controls that answer one question.
    pub fn group(&self, question: Question, controls: impl IntoView + 'static) -> AnyView {
        let name = question.name;
        view! {
            <fieldset id=name class=self.class(name) aria-describedby=format!("{name}-help")>
                <legend>{question.label}</legend>
                {self.help(question)}
                {controls}
            </fieldset>
        }
        .into_any()
    }

    /// `present` shows the file that is there already, if any.
    pub fn upload(&self, slot: Slot, present: Option<AnyView>) -> AnyView {
        let verb = if present.is_some() { "如需更换，请重新选择。" } else { "" };
        let control = view! {
            {present.map(|file| view! { <p class="uploaded">"已上传：" {file}</p> })}
            {self.chooser(slot.key(), ENDINGS, LARGEST_FILE, TOO_LARGE)}
            <p class="hint">{format!("{verb}支持 {ACCEPTED}，不超过 50 MB")}</p>
        };
        self.labelled(slot.question(), control.into_any())
    }

    /// A file that is read and not kept.
    pub fn file(&self, question: Question, accept: &'static str, largest: u32, too_large: &str) -> AnyView {
        self.labelled(question, self.chooser(question.name, accept, largest, too_large))
    }

    fn chooser(&self, name: &'static str, accept: &'static str, largest: u32, too_large: &str) -> AnyView {
        let message = too_large.to_owned();
        view! {
            <input
                type="file"
                id=name
                name=name
                accept=accept
                aria-invalid=self.invalid(name)
                aria-describedby=format!("{name}-help")
            />
            <FileLimit input=name.into() bytes=largest message />
        }
        .into_any()
    }

    /// An upload that is sent along with the rest of its form, and not lost when that has a mistake.
    pub fn enclosure(&self, slot: Slot) -> AnyView {
        let kept = self
            .kept
            .as_ref()
            .map(|file| view! { {file.name.clone()} {hidden(slot.kept_field(), file.id)} }.into_any());
        self.upload(slot, kept)
    }

    /// A text area whose name is made at run time.
    pub fn note(&self, name: String, label: String) -> AnyView {
        let (error, invalid, text) = (self.error(&name), self.invalid(&name), self.escaped(&name));
        view! {
            {error} <textarea id=name.clone() name=name.clone() rows=2 aria-label=label aria-invalid=invalid inner_html=text></textarea>
        }.into_any()
    }

    /// A parser drops the first line break in a textarea; let it drop ours.
    fn escaped(&self, name: &str) -> String {
        format!("\n{}", html_escape::encode_text(self.answers.get(name)))
    }

    fn control(
        &self,
        name: &str,
        label: Option<String>,
        kind: &'static str,
        autocomplete: Option<&'static str>,
    ) -> AnyView {
        let value = (kind != "password").then(|| self.answers.get(name).to_owned());
        let is_login = autocomplete == Some("username");
        view! {
            <input
                type=kind
                id=name.to_owned()
                name=name.to_owned()
                value=value
                autocomplete=autocomplete
                autocapitalize=is_login.then_some("none")
                inputmode=(autocomplete == Some("one-time-code")).then_some("numeric")
                aria-invalid=self.invalid(name)
                aria-describedby=label.is_none().then(|| format!("{name}-help"))
                aria-label=label.clone()
            />
        }
        .into_any()
    }

    /// A control under its label, hint, comment and problem.
    pub fn labelled(&self, question: Question, control: AnyView) -> AnyView {
        view! {
            <div class=self.class(question.name)>
                <label for=question.name>{question.label}</label>
                {self.help(question)}
                {control}
            </div>
        }
        .into_any()
    }

    fn help(&self, question: Question) -> AnyView {
        view! {
            <div id=format!("{}-help", question.name)>
                {(!question.hint.is_empty()).then(|| view! { <p class="hint">{question.hint}</p> })}
                {self.comments.has(question.name).then(|| view! {
                    <p class="comment typed"><strong>"审批意见："</strong> {self.comments.get(question.name).to_owned()}</p>
                })}
                {self.error(question.name)}
            </div>
        }
        .into_any()
    }

    fn error(&self, name: &str) -> AnyView {
        let message = self.problems.at(name).map(str::to_owned);
        message.map(|message| view! { <p class="field-error">{message}</p> }).into_any()
    }

    fn invalid(&self, name: &str) -> Option<&'static str> {
        self.problems.at(name).map(|_| "true")
    }

    fn class(&self, name: &str) -> &'static str {
        if self.problems.at(name).is_some() { "field invalid" } else { "field" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_textarea_escapes_its_text_exactly_once() {
        let filled = Filled::new(Answers::from_iter([("note", "</textarea><b>&amp;")]), Problems::default());
        let html = filled.textarea(Question::new("note", "备注", ""), 2).to_html();
        assert!(html.contains(">\n&lt;/textarea&gt;&lt;b&gt;&amp;amp;</textarea>"), "{html}");
    }
}
