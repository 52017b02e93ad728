//! Input, one to a line: a registered address, a sent one, and a `state`.

#![no_main]

use fuzz::domain::{
    callback::{Callback, with_parameters},
    environment::Environment,
    web_address,
};
use percent_encoding::percent_decode_str;
use url::{Url, form_urlencoded};

const OURS: [&str; 6] = ["code", "grant_code", "state", "iss", "error", "error_description"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut lines = input.splitn(3, |&byte| byte == b'\n');
    let [typed, sent, state] = [(); 3].map(|()| lines.next().unwrap_or_default());
    let (typed, sent) = (String::from_utf8_lossy(typed), String::from_utf8_lossy(sent));
    every_spelling_is_the_same_site(&typed);

    let check = |typed: &str| Callback::check(typed, true, typed.contains('#'), Environment::Test);
    let Ok(callback) = check(&typed) else { return };
    assert_eq!(check(&callback.url).as_ref(), Ok(&callback));
    assert!(callback.matches(&callback.url));
    // Two lines seldom mutate alike, so the second is also tried as a tail of the first.
    for sent in [callback.url.clone(), format!("{}{sent}", callback.url), sent.into()] {
        let strict = Callback { extra_query: false, ..callback.clone() };
        assert_eq!(strict.matches(&sent), sent == callback.url);
        if callback.matches(&sent) {
            the_answer_reaches_what_was_registered(&callback.url, &sent, state);
        }
    }
});

fn every_spelling_is_the_same_site(address: &str) {
    let Ok(url) = web_address::parse(address) else { return };
    assert!(
        matches!(url.scheme(), "http" | "https") && url.username().is_empty() && url.password().is_none()
    );
    assert!(!url.host_str().unwrap().contains('*'), "{address} is a wildcard");
    let (ascii, origin) = (web_address::to_ascii(address).unwrap(), web_address::origin(address).unwrap());
    assert!(ascii.bytes().all(|byte| byte.is_ascii_graphic()), "{ascii} cannot go in a header");
    assert_eq!(web_address::to_ascii(&ascii).as_ref(), Some(&ascii), "{address}");
    assert_eq!(Url::parse(&ascii).as_ref(), Ok(&url));
    for spelling in [&ascii, &origin, &web_address::normal(address)] {
        assert_eq!(web_address::origin(spelling).as_ref(), Some(&origin), "{address}");
    }
}

fn the_answer_reaches_what_was_registered(registered: &str, sent: &str, state: &[u8]) {
    let answer = with_parameters(sent, &[("code", b"c"), ("state", state)]).unwrap();
    let (registered, answer) = (Url::parse(registered).unwrap(), Url::parse(&answer).unwrap());
    assert_eq!((answer.origin(), answer.path()), (registered.origin(), registered.path()));
    let ((route, before), (same_route, mut after)) = (queries(&registered), queries(&answer));
    assert_eq!(route, same_route);

    let last = &mut after[usize::from(route.is_some())];
    let (rest, echoed) = last.rsplit_once("code=c&state=").unwrap();
    assert!(rest.is_empty() || rest.ends_with('&'));
    assert_eq!(percent_decode_str(echoed).collect::<Vec<_>>(), state);
    *last = rest;

    for reader in [str::to_lowercase, php, brackets] {
        for (before, after) in before.into_iter().zip(after) {
            let read = |query: &str| -> Vec<_> {
                let pairs = form_urlencoded::parse(query.as_bytes());
                pairs.map(|(name, value)| (reader(&name), value.into_owned())).collect()
            };
            let (fixed, found) = (read(before), read(after));
            assert!(
                !found.iter().any(|(name, _)| OURS.contains(&name.as_str())),
                "{sent} has a name of ours"
            );
            for (name, _) in fixed.iter().filter(|(name, _)| !name.is_empty()) {
                let is_named = |pair: &&(String, String)| pair.0 == *name;
                let is_kept = fixed.iter().filter(is_named).eq(found.iter().filter(is_named));
                assert!(is_kept, "{sent} changes {name} of {registered}");
            }
        }
    }
}

/// The route after `#`, and the queries of the page and of that route.
fn queries(url: &Url) -> (Option<&str>, [&str; 2]) {
    let (route, query) = url.fragment().map(|all| all.split_once('?').unwrap_or((all, ""))).unzip();
    (route, [url.query(), query].map(Option::unwrap_or_default))
}

/// The key of `$_GET`.
fn php(name: &str) -> String {
    let name = name.split('\0').next().unwrap().trim_start_matches(' ');
    let array = name.split_once('[').filter(|(array, rest)| array.is_empty() || rest.contains(']'));
    array.map_or(name, |(array, _)| array).replace([' ', '.', '['], "_")
}

/// The key in Express 4, where `[a]` and `a[b]` are both `a`.
fn brackets(name: &str) -> String {
    let pair = name.split_once('[').and_then(|(before, rest)| Some((before, rest.split_once(']')?.0)));
    pair.map_or(name, |(before, inside)| if before.is_empty() { inside } else { before }).into()
}
