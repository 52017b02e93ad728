//! Uploads a slot's files as they are chosen, and works its buttons without leaving the page.

use leptos::prelude::*;

/// `input` is the chooser's id. The list that the server draws is `{input}-files`.
#[island]
pub fn Uploader(input: String, action: String, largest: u32, too_large: String) -> impl IntoView {
    let status = RwSignal::new(String::new());
    let percent = RwSignal::new(None::<u32>);
    let problems = RwSignal::new(String::new());
    let removed = RwSignal::new(None::<String>);
    let undo_name = format!("kept_{input}");
    #[cfg(feature = "hydrate")]
    Effect::new(move || {
        let (action, too_large) = (action.clone(), too_large.clone());
        send::start(&input, send::Slot { action, largest, too_large, status, percent, problems, removed });
    });
    #[cfg(not(feature = "hydrate"))]
    drop((input, action, largest, too_large));
    view! {
        <progress max="100" aria-label="上传进度" value=move || percent.get() hidden=move || percent.get().is_none()></progress>
        <p class="hint" role="status">{move || status.get()}</p>
        <button type="button" class="link" name=undo_name value=move || removed.get() hidden=move || removed.with(Option::is_none)>
            "撤销删除"
        </button>
        <p class="field-error typed" role="alert" hidden=move || problems.with(String::is_empty)>{move || problems.get()}</p>
    }
}

#[cfg(feature = "hydrate")]
mod send {
    use std::rc::Rc;

    use leptos::{prelude::*, task::spawn_local};
    use wasm_bindgen::JsCast;
    use wasm_bindgen_futures::{JsFuture, js_sys::Promise};
    use web_sys::{
        Element, Event, File, FormData, HtmlElement, HtmlInputElement, ProgressEvent, XmlHttpRequest,
    };

    use crate::islands::browser;

    const PATIENCE_MS: u32 = 10 * 60 * 1000;
    const FAILED: &str = "操作未完成，可能是网络中断、登录过期或申请状态已变化。已选择的文件仍保留，请点击页面底部的按钮重试。";

    pub struct Slot {
        pub action: String,
        pub largest: u32,
        pub too_large: String,
        pub status: RwSignal<String>,
        pub percent: RwSignal<Option<u32>>,
        pub problems: RwSignal<String>,
        /// The id of the file that was just removed.
        pub removed: RwSignal<Option<String>>,
    }

    struct Sender {
        slot: Slot,
        input: HtmlInputElement,
    }

    pub fn start(id: &str, slot: Slot) {
        let Some(input) = browser::element::<HtmlInputElement>(id) else { return };
        let Some(field) = input.parent_element() else { return };
        let sender = Rc::new(Sender { slot, input: input.clone() });
        let chooser = sender.clone();
        browser::listen(&input, "change", move || spawn_local(chooser.clone().upload()));
        // Files may have been chosen before this woke.
        spawn_local(sender.clone().upload());
        browser::listen_for(&field, "click", move |click: Event| {
            if let Some(button) = browser::closest(&click, "button[name]") {
                click.prevent_default();
                spawn_local(sender.clone().press(button));
            }
        });
    }

    impl Sender {
        fn chosen(&self) -> Vec<File> {
            let list = self.input.files();
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect()
        }

        /// The files stay chosen until all are answered, so that the form's own button can still send them.
        async fn upload(self: Rc<Self>) {
            let (slot, files) = (&self.slot, self.chosen());
            if files.is_empty() {
                return;
            }
            slot.problems.set(String::new());
            slot.removed.set(None);
            for (index, file) in files.iter().enumerate() {
                if file.size() > f64::from(slot.largest) {
                    self.complain(&format!("“{}”未上传：{}", file.name(), slot.too_large));
                    continue;
                }
                slot.status.set(format!("正在上传并识别 {}（{}/{}）", file.name(), index + 1, files.len()));
                if self.post(|data| data.append_with_blob(&self.input.name(), file).ok()).await.is_none() {
                    return self.fail();
                }
            }
            self.say_count();
            if self.chosen() == files {
                self.input.set_value("");
            }
        }

        /// The button that undoes a removal names the file as a stored upload, which only its uploader may do.
        async fn press(self: Rc<Self>, button: Element) {
            let [name, value] = ["name", "value"].map(|each| button.get_attribute(each).unwrap_or_default());
            let before = self.count();
            self.slot.problems.set(String::new());
            if self.post(|data| data.append_with_str(&name, &value).ok()).await.is_none() {
                return self.fail();
            }
            self.slot.removed.set(value.strip_prefix("remove ").map(String::from));
            match button.get_attribute("aria-label") {
                Some(label) => self.slot.status.set(format!("已{label}")),
                None if self.count() == before => {
                    self.complain("该文件由他人上传，无法撤销删除，请重新上传。")
                }
                None => self.say_count(),
            }
            let again = document().query_selector(&format!("li button[value='{value}']")).ok().flatten();
            let focus: HtmlElement = again.map_or_else(|| self.input.clone().into(), JsCast::unchecked_into);
            let _ = focus.focus();
        }

        fn count(&self) -> u32 {
            document()
                .query_selector_all(&format!("#{}-files li", self.input.id()))
                .map_or(0, |all| all.length())
        }

        fn say_count(&self) {
            self.slot.status.set(format!("本项现有 {} 个文件", self.count()));
        }

        /// Shows the list that comes back, and any refusal. `None` if no list came.
        async fn post(&self, fill: impl FnOnce(&FormData) -> Option<()>) -> Option<()> {
            let (form, data) = (FormData::new_with_form(&self.input.form()?).ok()?, FormData::new().ok()?);
            for name in ["csrf", "check_code"] {
                data.append_with_str(name, &form.get(name).as_string().unwrap_or_default()).ok()?;
            }
            fill(&data)?;
            let page = browser::parse(&self.send(&data).await?)?;
            let id = self.input.id();
            browser::replace(&format!("{id}-files"), &page)?;
            let error = format!("#{id}-help .field-error");
            if let Ok(Some(outdated)) = document().query_selector(&error) {
                outdated.remove();
                self.input.remove_attribute("aria-invalid").ok()?;
                self.input.parent_element()?.set_class_name("field");
            }
            let refusal = page.query_selector(&error).ok()?.and_then(|error| error.text_content());
            refusal.iter().for_each(|words| self.complain(words));
            Some(())
        }

        /// `fetch` does not report an upload's progress.
        async fn send(&self, data: &FormData) -> Option<String> {
            let (request, percent) = (XmlHttpRequest::new().ok()?, self.slot.percent);
            request.open("POST", &self.slot.action).ok()?;
            request.set_timeout(PATIENCE_MS);
            browser::listen_for(request.upload().ok()?.as_ref(), "progress", move |sent: ProgressEvent| {
                percent.set(Some((100.0 * sent.loaded() / sent.total().max(1.0)) as u32));
            });
            let ended = Promise::new(&mut |resolve, _| request.set_onloadend(Some(&resolve)));
            request.send_with_opt_form_data(Some(data)).ok()?;
            JsFuture::from(ended).await.ok()?;
            percent.set(None);
            request.response_text().ok()?
        }

        fn complain(&self, words: &str) {
            self.slot.problems.update(|all| *all = format!("{all}\n{words}").trim_start().into());
        }

        fn fail(&self) {
            self.slot.status.set(String::new());
            self.complain(FAILED);
        }
    }
}
