//! Follows the `data-in-place` links of a page by replacing only one part of it.

use leptos::prelude::*;

#[island]
pub fn InPlace(target: String) -> impl IntoView {
    #[cfg(feature = "hydrate")]
    Effect::new(move || follow::start(target.clone()));
    #[cfg(not(feature = "hydrate"))]
    drop(target);
    view! { <span hidden></span> }
}

#[cfg(feature = "hydrate")]
mod follow {
    use std::{cell::Cell, rc::Rc};

    use leptos::{prelude::*, task::spawn_local};
    use wasm_bindgen::JsCast;
    use wasm_bindgen_futures::JsFuture;
    use web_sys::{HtmlElement, MouseEvent, Response};

    use crate::islands::browser;

    pub fn start(target: String) {
        let clicks = Rc::new(Cell::new(0_u32));
        browser::listen_for(&document(), "click", move |click: MouseEvent| {
            let opens_elsewhere = click.ctrl_key() || click.meta_key() || click.shift_key();
            let link = browser::closest(&click, "a[data-in-place][href]").filter(|_| !opens_elsewhere);
            let Some((id, address)) = link.and_then(|link| Some((link.id(), link.get_attribute("href")?)))
            else {
                return;
            };
            click.prevent_default();
            clicks.set(clicks.get() + 1);
            let (target, clicks, this) = (target.clone(), clicks.clone(), clicks.get());
            spawn_local(async move {
                let page = fetch(&address).await;
                if clicks.get() != this {
                    return;
                }
                if page.and_then(|page| browser::replace(&target, &page)).is_none() {
                    // Such as after the session has ended. The whole page says why.
                    let _ = window().location().set_href(&address);
                } else if let Some(link) = browser::element::<HtmlElement>(&id) {
                    let _ = link.focus();
                } else if let Some(part) = browser::element::<HtmlElement>(&target) {
                    // The link is elsewhere on the page.
                    let _ = part.focus();
                }
            });
        });
    }

    async fn fetch(address: &str) -> Option<web_sys::Document> {
        let reply: Response = JsFuture::from(window().fetch_with_str(address)).await.ok()?.dyn_into().ok()?;
        browser::parse(&JsFuture::from(reply.text().ok()?).await.ok()?.as_string()?)
    }
}
