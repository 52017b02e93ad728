//! Uploads a slot's files as they are chosen, and works its buttons without leaving the page.

use leptos::prelude::*;

/// `input` is the chooser's id. The list that the server draws is `{input}-files`.
#[island]
pub fn Uploader(input: String, action: String, largest: u32, too_large: String) -> impl IntoView {
    let status = RwSignal::new(String::new());
    let percent = RwSignal::new(None::<u32>);
    let problems = RwSignal::new(String::new());
    #[cfg(feature = "hydrate")]
    Effect::new(move || {
        let (action, too_large) = (action.clone(), too_large.clone());
        send::start(&input, send::Slot { action, largest, too_large, status, percent, problems });
    });
    #[cfg(not(feature = "hydrate"))]
    drop((input, action, largest, too_large));
    view! {
        <progress max="100" aria-label="上传进度" value=move || percent.get() hidden=move || percent.get().is_none()></progress>
        <p class="hint" role="status">{move || status.get()}</p>
        <p class="field-error typed" role="alert" hidden=move || problems.with(String::is_empty)>{move || problems.get()}</p>
    }
}

#[cfg(feature = "hydrate")]
mod send {
    use std::rc::Rc;

    use leptos::{prelude::*, task::spawn_local};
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
            let mut taken = 0;
            for (index, file) in files.iter().enumerate() {
                if file.size() > f64::from(slot.largest) {
                    self.complain(&format!("“{}”未上传：{}", file.name(), slot.too_large));
                    continue;
                }
                slot.status.set(format!("正在上传并识别 {}（{}/{}）", file.name(), index + 1, files.len()));
                match self.post(|data| data.append_with_blob(&self.input.name(), file).ok()).await {
                    Some(is_taken) => taken += usize::from(is_taken),
                    None => return self.fail(),
                }
            }
            slot.status.set(if taken == 0 { String::new() } else { format!("已上传 {taken} 个文件") });
            if self.chosen() == files {
                self.input.set_value("");
            }
        }

        async fn press(self: Rc<Self>, button: Element) {
            let attribute = |name: &str| button.get_attribute(name).unwrap_or_default();
            self.slot.problems.set(String::new());
            if self
                .post(|data| data.append_with_str(&attribute("name"), &attribute("value")).ok())
                .await
                .is_none()
            {
                return self.fail();
            }
            self.slot.status.set(format!("已{}", attribute("aria-label")));
            let again =
                document().query_selector(&format!("button[value='{}']", attribute("value"))).ok().flatten();
            let focus: HtmlElement =
                again.map_or_else(|| self.input.clone().into(), wasm_bindgen::JsCast::unchecked_into);
            let _ = focus.focus();
        }

        /// Shows the list that comes back. False if the server refused, and `None` if no list came.
        async fn post(&self, fill: impl FnOnce(&FormData) -> Option<()>) -> Option<bool> {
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
            Some(refusal.is_none())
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
