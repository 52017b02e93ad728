//! Keeps a part of the page up to date, by asking for the page again each second.

use leptos::prelude::*;

/// Carries the `data-stamp` on show. The server answers 204 while it still holds.
pub const REFRESH_HEADER: &str = "x-refresh";

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "hydrate"), expect(dead_code))]
enum State {
    Asleep,
    Running,
    Paused,
    Failing,
}

#[island]
pub fn Live(target: String) -> impl IntoView {
    let (state, news) = (RwSignal::new(State::Asleep), RwSignal::new(String::new()));
    #[cfg(feature = "hydrate")]
    Effect::new(move || {
        state.set(State::Running);
        poll::again(target.clone(), state, news);
    });
    #[cfg(not(feature = "hydrate"))]
    drop(target);
    let words = move || match state.get() {
        State::Asleep => "",
        State::Running => "自动更新中",
        State::Paused => "已暂停",
        State::Failing => "暂时无法更新，请点“刷新”",
    };
    let is_paused = move || state.get() == State::Paused;
    view! {
        <span class="hint" role="status">{words}</span>
        <span class="unseen" role="status">{move || news.get()}</span>
        <button
            type="button"
            class="button"
            hidden=move || state.get() == State::Asleep
            on:click=move |_| state.set(if is_paused() { State::Running } else { State::Paused })
        >
            {move || if is_paused() { "继续" } else { "暂停" }}
        </button>
    }
}

#[cfg(feature = "hydrate")]
mod poll {
    use std::time::Duration;

    use leptos::{prelude::*, task::spawn_local};
    use wasm_bindgen::JsCast;
    use wasm_bindgen_futures::JsFuture;
    use web_sys::{Element, HtmlElement, Request, Response};

    use super::{REFRESH_HEADER, State};
    use crate::islands::browser;

    pub fn again(target: String, state: RwSignal<State>, news: RwSignal<String>) {
        let turn = async move {
            if state.get_untracked() != State::Paused && !document().hidden() {
                let next =
                    if refresh(&target, news).await.is_some() { State::Running } else { State::Failing };
                if ![next, State::Paused].contains(&state.get_untracked()) {
                    state.set(next);
                }
            }
            again(target, state, news);
        };
        set_timeout(move || spawn_local(turn), Duration::from_secs(1));
    }

    async fn refresh(target: &str, news: RwSignal<String>) -> Option<()> {
        let shown: Element = browser::element(target)?;
        let request = Request::new_with_str(&window().location().href().ok()?).ok()?;
        request.headers().set(REFRESH_HEADER, &shown.get_attribute("data-stamp")?).ok()?;
        let reply: Response =
            JsFuture::from(window().fetch_with_request(&request)).await.ok()?.dyn_into().ok()?;
        if reply.status() == 204 {
            return Some(());
        }
        let text = JsFuture::from(reply.text().ok()?).await.ok()?.as_string()?;
        let page = browser::parse(&text)?;
        let fresh = page.get_element_by_id(target)?;
        // What the reader has opened stays open.
        let open = shown.query_selector_all("details[open]").ok()?;
        for id in
            (0..open.length()).filter_map(|index| Some(open.get(index)?.dyn_into::<Element>().ok()?.id()))
        {
            page.get_element_by_id(&id).map(|details| details.set_attribute("open", ""));
        }
        // So does the keyboard's place, on the row that it was in.
        let focused =
            shown.query_selector(":focus").ok()?.and_then(|control| control.closest("details[id]").ok()?);
        shown.replace_with_with_node_1(&fresh).ok()?;
        if let Some(row) = focused.and_then(|row| browser::element::<Element>(&row.id())) {
            row.first_element_child()?.dyn_into::<HtmlElement>().ok()?.focus().ok()?;
        }
        news.set(fresh.get_attribute("data-news").unwrap_or_default());
        Some(())
    }
}
