//! Input: a form body, and after a line break the query that it is posted with.

#![no_main]

use std::{
    pin::pin,
    task::{Context, Poll, Waker},
};

use fuzz::{
    http::call::Call,
    idp::{Protocol, error::Error, parameters::Parameters},
};
use url::form_urlencoded;

const SECRETS: [&str; 5] = ["client_secret", "access_token", "refresh_token", "token", "code"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut lines = input.splitn(2, |&byte| byte == b'\n');
    let [body, query] = [(); 2].map(|()| lines.next().unwrap_or_default());
    let query = &*String::from_utf8_lossy(query);
    for protocol in [Protocol::Dialect, Protocol::OpenId] {
        a_form_is_read_and_carried(body, protocol);
        a_post_is_read_from_the_right_place(query, body, protocol);
    }
});

fn a_form_is_read_and_carried(form: &[u8], protocol: Protocol) {
    let read = Parameters::of(form, protocol);
    assert_eq!(read.is_err(), form.len() > 8 * 1024);
    let Ok(mut read) = read else { return };
    agrees_with_the_url_crate(&read, &pairs(form), protocol);

    let carried = read.encode();
    assert!(carried.bytes().all(|byte| byte.is_ascii_graphic() && !br##"#?\"'<>+;"##.contains(&byte)));
    assert_eq!(pairs(carried.as_bytes()), pairs(form));
    let again = Parameters::of(carried.as_bytes(), protocol).expect("an accepted request can be carried");
    assert_eq!((again.bytes("state"), again.encode()), (read.bytes("state"), carried));

    read.remove("state");
    read.add("state", form);
    assert_eq!(read.bytes("state"), Ok(Some(form)));
}

fn a_post_is_read_from_the_right_place(query: &str, body: &[u8], protocol: Protocol) {
    if let Ok(read) = ready(Parameters::of_browser(&mut Call::post(query, body), protocol)) {
        agrees_with_the_url_crate(&read, &pairs(body), protocol);
    }
    let Ok(read) = ready(Parameters::of_back_end(&mut Call::post(query, body), protocol)) else { return };
    let mut sent = pairs(query.as_bytes());
    if protocol == Protocol::OpenId {
        assert!(!sent.drain(..).any(|(name, _)| SECRETS.contains(&name.as_str())));
    }
    if !body.trim_ascii_start().starts_with(b"{") {
        sent.extend(pairs(body));
    }
    agrees_with_the_url_crate(&read, &sent, protocol);
}

fn agrees_with_the_url_crate(read: &Parameters, sent: &[(String, String)], protocol: Protocol) {
    for name in ["code", "state", "scope"] {
        let values: Vec<_> = sent.iter().filter(|pair| pair.0 == name).map(|pair| &pair.1).collect();
        assert_eq!(read.has(name), !values.is_empty());
        match read.required(name) {
            Ok(value) => {
                assert!(values.len() == 1 || protocol == Protocol::Dialect);
                assert!(values.iter().all(|each| **each == value));
                assert!(read.words(name).unwrap().iter().eq(value.split_ascii_whitespace()));
            }
            Err(error) if values.is_empty() => assert_eq!(error, Error::Missing(name)),
            Err(error) => assert!(values.len() > 1 && error == Error::Repeated(name)),
        }
    }
}

fn pairs(form: &[u8]) -> Vec<(String, String)> {
    form_urlencoded::parse(form).into_owned().filter(|(_, value)| !value.is_empty()).collect()
}

fn ready<T>(future: impl Future<Output = T>) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => unreachable!("the body is in memory"),
    }
}
