//! Saves the surrounding form as a draft shortly after the last keystroke, and as the page is left.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Autosaved {
    /// Saved, at this Beijing time.
    At(String),
    /// Someone else saved first, or the form is no longer open to edits.
    Stale,
}

/// The way from the server function to the store, which this crate cannot name.
#[cfg(feature = "ssr")]
pub trait DraftSaver: Send + Sync {
    fn save(
        &self,
        system: String,
        annex: String,
        fields: String,
    ) -> std::pin::Pin<Box<dyn Future<Output = Option<Autosaved>> + Send>>;
}

#[cfg(feature = "ssr")]
pub type SharedSaver = std::sync::Arc<dyn DraftSaver>;

/// `fields` is the form, URL-encoded.
#[server(prefix = "/portal/fn", endpoint = "autosave")]
async fn save_draft(
    csrf: String,
    system: String,
    annex: String,
    fields: String,
) -> Result<Autosaved, ServerFnError> {
    // The route's guard has checked it, as for any other post.
    drop(csrf);
    let refused = || ServerFnError::new("草稿未保存");
    let saver = use_context::<SharedSaver>().ok_or_else(refused)?;
    saver.save(system, annex, fields).await.ok_or_else(refused)
}

#[island]
pub fn Autosave(form: String, system: String, annex: String) -> impl IntoView {
    let status = RwSignal::new("");
    let time = RwSignal::new(String::new());
    #[cfg(feature = "hydrate")]
    Effect::new(move || watch::start(&form, system.clone(), annex.clone(), status, time));
    #[cfg(not(feature = "hydrate"))]
    drop((form, system, annex));
    view! {
        <span class="autosave" role="status">
            {move || format!("{}{}", status.get(), time.get())}
        </span>
    }
}

#[cfg(feature = "hydrate")]
mod watch {
    use std::{cell::Cell, rc::Rc, time::Duration};

    use leptos::{prelude::*, server_fn::ServerFn, task::spawn_local};
    use web_sys::{Event, HtmlFormElement, UrlSearchParams};

    use super::{Autosaved, SaveDraft, save_draft};
    use crate::islands::browser;

    const PAUSE: Duration = Duration::from_millis(1200);

    struct Watch {
        form: HtmlFormElement,
        system: String,
        annex: String,
        status: RwSignal<&'static str>,
        time: RwSignal<String>,
        edits: Cell<u32>,
        saving: Cell<bool>,
        /// The count of edits that is saved, or on its way with the form itself.
        saved: Cell<u32>,
        has_failed: Cell<bool>,
    }

    pub fn start(
        form: &str,
        system: String,
        annex: String,
        status: RwSignal<&'static str>,
        time: RwSignal<String>,
    ) {
        let Some(form) = browser::element::<HtmlFormElement>(form) else {
            return;
        };
        status.set("填写内容会自动保存");
        let watch = Rc::new(Watch {
            form: form.clone(),
            system,
            annex,
            status,
            time,
            edits: Cell::new(0),
            saving: Cell::new(false),
            saved: Cell::new(0),
            has_failed: Cell::new(false),
        });
        let (submitted, left) = (watch.clone(), watch.clone());
        browser::listen(&form, "submit", move || submitted.saved.set(submitted.edits.get()));
        browser::listen_for(&window(), "beforeunload", move |leaving: Event| {
            if left.saved.get() != left.edits.get() && left.save_on_leaving().is_none() {
                // The browser then asks whether to leave.
                leaving.prevent_default();
            }
        });
        browser::listen(&form, "input", move || {
            watch.edits.set(watch.edits.get() + 1);
            watch.show("有修改尚未保存", String::new());
            watch.clone().save_after_pause();
        });
    }

    impl Watch {
        fn show(&self, status: &'static str, time: String) {
            self.status.set(status);
            self.time.set(time);
        }

        /// A beacon outlives the page. `None` if it was not taken, or would fail as the last save did.
        fn save_on_leaving(&self) -> Option<()> {
            let (csrf, fields) = browser::encode(&self.form).filter(|_| !self.has_failed.get())?;
            let body = UrlSearchParams::new().ok()?;
            for (name, value) in
                [("csrf", &csrf), ("system", &self.system), ("annex", &self.annex), ("fields", &fields)]
            {
                body.append(name, value);
            }
            window()
                .navigator()
                .send_beacon_with_opt_url_search_params(SaveDraft::PATH, Some(&body))
                .ok()?
                .then_some(())
        }

        fn save_after_pause(self: Rc<Self>) {
            let seen = self.edits.get();
            set_timeout(
                move || {
                    // One request at a time, so that an older one never lands last.
                    if self.edits.get() == seen && !self.saving.replace(true) {
                        spawn_local(self.save(seen));
                    }
                },
                PAUSE,
            );
        }

        async fn save(self: Rc<Self>, seen: u32) {
            let (csrf, fields) = browser::encode(&self.form).unwrap_or_default();
            let outcome = save_draft(csrf, self.system.clone(), self.annex.clone(), fields).await;
            self.saving.set(false);
            self.has_failed.set(!matches!(outcome, Ok(Autosaved::At(_))));
            if !self.has_failed.get() {
                self.saved.set(self.saved.get().max(seen));
            }
            if self.edits.get() != seen {
                return self.save_after_pause();
            }
            match outcome {
                Ok(Autosaved::At(time)) => self.show("文字已自动保存 ", time),
                Ok(Autosaved::Stale) => self.show("草稿已在别处改动，请点“保存草稿”查看", String::new()),
                Err(_) => self.show("自动保存未成功，请点“保存草稿”", String::new()),
            }
        }
    }
}
