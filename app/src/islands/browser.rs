//! The few DOM calls that the islands share.

use leptos::prelude::document;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{
    Document, DomParser, Element, Event, EventTarget, FormData, HtmlFormElement, SupportedType,
    UrlSearchParams,
};

pub fn element<T: JsCast>(id: &str) -> Option<T> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

/// Listens for as long as the page lives.
pub fn listen(target: &EventTarget, event: &str, mut handler: impl FnMut() + 'static) {
    listen_for(target, event, move |_: Event| handler());
}

/// Likewise, for a handler that needs the event.
pub fn listen_for<E: JsCast>(target: &EventTarget, event: &str, mut handler: impl FnMut(E) + 'static) {
    let handler = Closure::<dyn FnMut(Event)>::new(move |event: Event| handler(event.unchecked_into()));
    let _ = target.add_event_listener_with_callback(event, handler.into_js_value().unchecked_ref());
}

/// The element that an event happened in.
pub fn closest(event: &Event, selector: &str) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(selector).ok()?
}

pub fn parse(html: &str) -> Option<Document> {
    DomParser::new().ok()?.parse_from_string(html, SupportedType::TextHtml).ok()
}

/// Replaces an element with the one of the same id in `page`.
pub fn replace(id: &str, page: &Document) -> Option<()> {
    element::<Element>(id)?.replace_with_with_node_1(page.get_element_by_id(id)?.as_ref()).ok()
}

/// The form's CSRF token, and its fields as a query string. Files are not sent.
pub fn encode(form: &HtmlFormElement) -> Option<(String, String)> {
    let data = FormData::new_with_form(form).ok()?;
    let fields = UrlSearchParams::new_with_str_sequence_sequence(&data).ok()?;
    Some((fields.get("csrf")?, fields.to_string().into()))
}
