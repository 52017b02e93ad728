//! Which addresses a code may be sent to, and how it is added to them.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde::{Deserialize, Serialize};

use super::{Checked, environment::Environment, web_address};

/// We add these to a callback, so nobody else may put them there first.
const OURS: [&str; 6] = ["code", "grant_code", "state", "iss", "error", "error_description"];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Callback {
    pub url: String,
    /// The system may add query parameters of its own.
    pub extra_query: bool,
    /// The address ends in a route such as `/#/login`, and our parameters go inside it.
    pub hash_route: bool,
}

impl Callback {
    pub fn check(
        typed: &str,
        extra_query: bool,
        hash_route: bool,
        environment: Environment,
    ) -> Checked<Self> {
        let url = web_address::check(typed, environment)?;
        match (url.contains('#'), hash_route) {
            (true, false) => {
                return Err("地址中含有“#”。如果是 /#/login 这类前端路由，请勾选“使用 # 路由”".into());
            }
            (false, true) => return Err("勾选了“使用 # 路由”，但地址中没有“#”".into()),
            _ => {}
        }
        if let Some(name) = Parts::of(&url).names().find(|name| OURS.contains(&name.as_str())) {
            return Err(format!("不能带有参数 {name}，平台回调时要使用这个名称"));
        }
        Ok(Self { url, extra_query, hash_route })
    }

    /// Compares text, not parsed URLs (RFC 9700 §4.1.3).
    pub fn matches(&self, sent: &str) -> bool {
        if sent == self.url {
            return true;
        }
        if !self.extra_query || web_address::parse(sent).is_err() {
            return false;
        }
        let (registered, sent) = (Parts::of(&self.url), Parts::of(sent));
        registered.page == sent.page
            && registered.route == sent.route
            && only_adds(&registered.query, &sent.query)
            && only_adds(&registered.route_query, &sent.route_query)
    }

    /// `sent` with this callback's route, if that is all it lacks. A browser keeps an unencoded `#` and what
    /// follows to itself.
    pub fn with_lost_route(&self, sent: &str) -> Option<String> {
        let (_, route) = self.url.split_once('#').filter(|_| self.hash_route && !sent.contains('#'))?;
        Some(format!("{sent}#{route}")).filter(|whole| self.matches(whole))
    }

    /// For redeeming a code. Nothing is sent to this address, so whatever an option frees may be anything.
    pub fn matches_fixed_part(&self, sent: &str) -> bool {
        let (registered, sent) = (Parts::of(&self.url), Parts::of(sent));
        let keeps_query = match self.extra_query {
            true => registered.query.iter().all(|pair| sent.query.contains(pair)),
            false => registered.query == sent.query,
        };
        registered.page == sent.page && keeps_query && (self.hash_route || sent.route.is_none())
    }

    /// The address, with any loose options after it.
    pub fn worded(self) -> String {
        match self.options() {
            Some(options) => format!("{}（{options}）", self.url),
            None => self.url,
        }
    }

    /// The loose options in words, for the reviewer and the printed form.
    pub fn options(&self) -> Option<&'static str> {
        match (self.extra_query, self.hash_route) {
            (true, true) => Some("允许附加查询参数，使用 # 路由"),
            (true, false) => Some("允许附加查询参数"),
            (false, true) => Some("使用 # 路由"),
            (false, false) => None,
        }
    }
}

/// The callback that a request of the dialect means, and the address that its code goes to. The closest fit wins.
pub fn find<'a>(registered: &'a [Callback], sent: &str) -> Option<(&'a Callback, String)> {
    let exact = registered.iter().find(|each| each.url == sent);
    match exact.or_else(|| registered.iter().find(|each| each.matches(sent))) {
        Some(found) => Some((found, sent.into())),
        None => registered.iter().find_map(|each| Some((each, each.with_lost_route(sent)?))),
    }
}

/// The ASCII address to redirect to. Values are bytes, as a `state` need not be UTF-8.
pub fn with_parameters(callback: &str, parameters: &[(&str, &[u8])]) -> Option<String> {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    let mut address = web_address::to_ascii(callback)?;
    for (name, value) in parameters {
        let last_part = address.split_once('#').map_or(address.as_str(), |(_, route)| route);
        let joint = match last_part.split_once('?') {
            None => "?",
            Some((_, query)) if query.is_empty() || query.ends_with('&') => "",
            Some(_) => "&",
        };
        address = format!("{address}{joint}{name}={}", percent_encode(value, RESERVED));
    }
    Some(address)
}

struct Parts<'a> {
    page: &'a str,
    query: Vec<&'a str>,
    route: Option<&'a str>,
    route_query: Vec<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(address: &'a str) -> Self {
        let split = |part: &'a str| {
            let (head, query) = part.split_once('?').unwrap_or((part, ""));
            (head, query.split('&').filter(|pair| !pair.is_empty()).collect::<Vec<_>>())
        };
        let (before, fragment) = address.split_once('#').map_or((address, None), |(a, b)| (a, Some(b)));
        let (page, query) = split(before);
        let (route, route_query) = fragment.map(split).unzip();
        Self { page, query, route, route_query: route_query.unwrap_or_default() }
    }

    fn names(&self) -> impl Iterator<Item = String> {
        self.query.iter().chain(&self.route_query).flat_map(|pair| names_of(pair))
    }
}

/// As receiving frameworks may read it: decoded, in any case, and without brackets.
fn names_of(pair: &str) -> [String; 3] {
    let name = url::form_urlencoded::parse(pair.as_bytes()).next().unwrap_or_default().0.to_lowercase();
    // Express reads `[a]` as `a`.
    let express = name.strip_prefix('[').and_then(|rest| rest.split_once(']')).map(|(inside, _)| inside);
    // PHP stops at a NUL, and makes `_` of a space, a dot and a bracket that is not closed.
    let php = name.split('\0').next().unwrap_or_default().trim_start_matches(' ');
    let array = php.split_once('[').filter(|(_, rest)| rest.contains(']')).map_or(php, |(array, _)| array);
    let plain = name.split('[').next().unwrap_or_default().trim();
    [plain.into(), express.unwrap_or(plain).into(), array.replace([' ', '.', '['], "_")]
}

/// Every registered pair is there, once and in its order, and no added one overrides it or one of ours.
fn only_adds(registered: &[&str], sent: &[&str]) -> bool {
    let [registered, sent] =
        [registered, sent].map(|pairs| pairs.iter().map(|&pair| (pair, names_of(pair))).collect::<Vec<_>>());
    let is_kept = |name: &str| {
        let is_named = |(_, names): &&(&str, [String; 3])| names.iter().any(|each| each == name);
        registered.iter().filter(is_named).eq(sent.iter().filter(is_named))
    };
    OURS.into_iter().all(is_kept) && registered.iter().flat_map(|(_, names)| names).all(|name| is_kept(name))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn registered(url: &str, extra_query: bool) -> Callback {
        Callback::check(url, extra_query, url.contains('#'), Environment::Production).unwrap()
    }

    #[test]
    fn what_is_registered_matches_itself() {
        for url in [
            "https://rp.example:8443",
            "https://ZWFW.rp.example/Cb",
            "https://rp.example:443/cb",
            "https://rp.example/回调",
        ] {
            assert!(registered(url, false).matches(url), "{url}");
        }
    }

    #[test]
    fn any_other_spelling_does_not_match() {
        for sent in [
            "https://rp.example/cb/",
            "http://rp.example/cb",
            "https://rp.example:443/cb",
            "https://RP.example/cb",
            "https://rp.example/cb/../x",
            "https://rp.example/cb#x",
            "https://rp.example.other.example/cb",
        ] {
            assert!(!registered("https://rp.example/cb", false).matches(sent), "{sent}");
            assert!(!registered("https://rp.example/cb", true).matches(sent), "{sent}");
        }
        assert!(!registered("https://rp.example/cb", false).matches("https://rp.example/cb?a=1"));
    }

    #[test]
    fn extra_parameters_may_add_but_not_override() {
        let callback = registered("https://rp.example/index.php?s=/sso/cb", true);
        assert!(callback.matches("https://rp.example/index.php?s=/sso/cb&item=7"));
        for query in [
            "item=7",
            "s=/other",
            "s=/sso/cb&s=/other",
            "s=/sso/cb&%73=/other",
            "s=/sso/cb&code=x",
            "s=/sso/cb&s=/sso/cb",
            "s=/sso/cb&[s]=/other",
            "s=/sso/cb&s%00=/other",
            "s=/sso/cb&grant.code=x",
            "s=/sso/cb&grant[code=x",
            "s=/sso/cb&a=\r\n",
        ] {
            assert!(!callback.matches(&format!("https://rp.example/index.php?{query}")), "{query}");
        }
    }

    #[test]
    fn a_lost_route_is_put_back_unless_the_bare_address_is_registered_too() {
        let all =
            [registered("https://rp.example/app/#/", true), registered("https://rp.example/app/", false)];
        let goes_to = |all: &[Callback], sent| find(all, sent).map(|(_, address)| address);
        assert_eq!(goes_to(&all[..1], "https://rp.example/app/").unwrap(), "https://rp.example/app/#/");
        assert_eq!(goes_to(&all, "https://rp.example/app/").unwrap(), "https://rp.example/app/");
        assert_eq!(goes_to(&all, "https://rp.example/app/?a=1").unwrap(), "https://rp.example/app/?a=1#/");
        assert_eq!(goes_to(&all, "https://rp.example/app/?code=1"), None);
    }

    #[test]
    fn a_registered_parameter_is_part_of_what_is_fixed() {
        let callback = registered("https://rp.example/index.php?s=/sso/cb", true);
        assert!(callback.matches_fixed_part("https://rp.example/index.php?s=/sso/cb&code=x"));
        assert!(!callback.matches_fixed_part("https://rp.example/index.php?s=/other"));
    }

    #[test]
    fn our_parameters_go_last() {
        for (callback, expected) in [
            ("https://rp.example:8443", "https://rp.example:8443?code=c"),
            ("https://rp.example/index.php?s=/sso/cb", "https://rp.example/index.php?s=/sso/cb&code=c"),
            ("https://rp.example/cb?", "https://rp.example/cb?code=c"),
            ("https://rp.example/?a=1#/login", "https://rp.example/?a=1#/login?code=c"),
            ("https://rp.example/#/login?to=1", "https://rp.example/#/login?to=1&code=c"),
        ] {
            assert_eq!(with_parameters(callback, &[("code", b"c")]).unwrap(), expected);
        }
    }

    #[test]
    fn a_fragment_needs_the_option_and_our_names_are_taken() {
        let check = |url, hash_route| Callback::check(url, false, hash_route, Environment::Test).unwrap_err();
        assert!(check("https://rp.example/#/login", false).contains("请勾选"));
        assert!(check("https://rp.example/cb", true).contains("没有“#”"));
        assert!(check("https://rp.example/cb?code=1", false).contains("参数 code"));
    }

    proptest! {
        #![proptest_config(crate::domain::seeded())]

        #[test]
        fn a_match_never_leaves_the_registered_page(tail in "[?&#/@.:=a%\\\\]{0,8}") {
            let sent = format!("https://rp.example/cb{tail}");
            if registered("https://rp.example/cb", true).matches(&sent) {
                let url = url::Url::parse(&sent).unwrap();
                prop_assert_eq!((url.host_str(), url.path(), url.fragment()), (Some("rp.example"), "/cb", None));
            }
        }

        #[test]
        fn any_state_comes_back_unchanged(state in "(?s).*") {
            let address = with_parameters("https://rp.example/回调?s=/cb", &[("state", state.as_bytes())]).unwrap();
            prop_assert!(address.is_ascii());
            let url = url::Url::parse(&address).unwrap();
            prop_assert_eq!(url.query_pairs().last().unwrap().1, state);
        }
    }
}
