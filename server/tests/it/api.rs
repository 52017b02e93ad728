//! The JSON API.

use chrono::TimeDelta;
use futures_util::future::join_all;
use reqwest::Method;
use serde_json::{Map, Value, json};

use crate::support::{APPLICATION, Api, Browser, Office, STRAIGHT, Site, files};

const ALL: &str = "read write secrets";

/// The scope that an operation needs, and who may call it. One that is not listed fails the test.
fn allowed(method: &Method, path: &str) -> (&'static str, &'static str) {
    let (everyone, agency) = ("accessor vendor administrator operator", "accessor vendor");
    match (method.as_str(), path.trim_start_matches("/systems/{system}")) {
        ("GET", "/me" | "/systems" | "" | "/timeline" | "/archive" | "/revisions" | "/clients") => {
            ("read", everyone)
        }
        ("GET", "/contacts" | "/forms/{annex}/pdf" | "/files/{file}") => ("read", everyone),
        ("GET", "/forms/{annex}") => ("read", agency),
        ("PATCH", "/forms/{annex}") => ("write", agency),
        ("POST", "/systems") | ("PATCH", "/contacts") | ("PUT", "/attachments/{slot}") => {
            ("write", "accessor")
        }
        ("PATCH", "/attachments/{slot}")
        | ("DELETE", "/attachments/{slot}/{file}")
        | ("POST", "/forms/{annex}/restore") => ("write", "accessor"),
        ("POST", "/actions/{action}") => ("write", everyone),
        ("POST", "/archive/corrections") => ("write", "administrator operator"),
        ("POST", "/clients/{environment}/secrets")
        | ("DELETE", "/clients/{environment}/secrets/{secret}") => ("secrets", agency),
        _ => panic!("who may {method} {path}?"),
    }
}

#[tokio::test]
async fn every_operation_is_described_and_admits_its_roles_and_scope_only() {
    let (site, demo) = Site::demo().await;
    let system = demo
        .staff("vendor")
        .await
        .get("/portal/systems")
        .await
        .link("义务教育")
        .replace("/portal/systems/", "");
    let document = site.browser().get("/api/v1/openapi.json").await.is(200).json();
    let mut routes = yuejizuo::http::routes(&site.app);
    routes.retain(|route| route.path.starts_with("/api/") && !route.path.ends_with("openapi.json"));

    for login in ["accessor", "vendor", "administrator", "operator", "accessor2"] {
        let person = demo.staff(login).await;
        for scope in ALL.split(' ') {
            let api = Api::of(&site, &person, scope).await;
            for route in &routes {
                let path = route.path.strip_prefix("/api/v1").unwrap();
                let (needed, roles) = allowed(&route.method, path);
                assert_eq!(
                    document["paths"][&route.path][route.method.as_str().to_lowercase()]["security"],
                    json!([{"token": [needed]}])
                );
                let action = match login {
                    "administrator" => "approve",
                    "operator" => "archive",
                    _ => "request_production",
                };
                let names = [
                    ("system", system.as_str()),
                    ("action", action),
                    ("annex", "report"),
                    ("environment", "test"),
                    ("slot", "sealed_report"),
                    ("file", &system),
                    ("secret", &system),
                ];
                let concrete = names.iter().fold(format!("{path}?name=a"), |path, (name, value)| {
                    path.replace(&format!("{{{name}}}"), value)
                });
                let body = match route.method {
                    Method::PATCH if path.ends_with("contacts") => json!({"mark": "", "answers": {}}),
                    Method::PATCH if path.contains("attachments") => json!({"files": []}),
                    Method::POST if path.ends_with("restore") => json!({"version": 0, "check_code": ""}),
                    Method::PATCH => json!({"version": 0, "answers": {}}),
                    _ => json!({"version": 0}),
                };

                let status = api.send(route.method.clone(), &concrete, body).await.status;
                let may = scope == needed && roles.contains(login.trim_end_matches('2'));
                assert!(
                    (status != 403) == may && status < 500,
                    "{login} {scope} {} {path}: {status}",
                    route.method
                );
                assert!(
                    status == 404 || !(may && login == "accessor2" && path.contains("{system}")),
                    "{path}"
                );
                Browser::send(person.request(route.method.clone(), &format!("/api/v1{concrete}")))
                    .await
                    .is(401);
            }
        }
    }
    site.browser().get("/api/v1/no-such-thing").await.is(401);
}

#[tokio::test]
async fn a_program_takes_a_system_from_draft_to_archive() {
    let office = Office::open().await;
    let of = async |person| Api::of(&office.site, person, ALL).await;
    let (accessor, administrator, operator) =
        (of(&office.accessor).await, of(&office.administrator).await, of(&office.operator).await);
    let created =
        accessor.send(Method::POST, "/systems", json!({"system_name": "接口建的系统"})).await.json();
    let at = |rest: &str| format!("/systems/{}{rest}", created["id"].as_str().unwrap());
    let edit = async |annex: &str, answers: Value| {
        let version = &accessor.get(&at(&format!("/forms/{annex}"))).await.json()["version"];
        accessor
            .send(
                Method::PATCH,
                &at(&format!("/forms/{annex}")),
                json!({"version": version, "answers": answers}),
            )
            .await
    };
    let attach = async |slot: &str, code: &Value| {
        let request = accessor
            .request(Method::PUT, &at(&format!("/attachments/{slot}")))
            .query(&[("name", "章.pdf"), ("check_code", code.as_str().unwrap())]);
        Browser::send(request.body(files::PDF)).await
    };
    let act = async |api: &Api, action: &str| {
        let version = &api.get(&at("")).await.json()["version"];
        api.send(
            Method::POST,
            &at(&format!("/actions/{action}")),
            json!({"version": version, "reason": "虚构的原因"}),
        )
        .await
        .is(200)
        .json()
    };

    assert_eq!(edit("application", json!({"item_address": "false", "nothing": "x"})).await.is(422).json()["problems"].as_array().unwrap().len(), 2);
    let answers: Map<_, _> = APPLICATION.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    assert_eq!(
        edit("application", answers.into()).await.is(200).json()["problems"][0]["field"],
        "security_report"
    );
    let draft = attach("security_report", &json!("")).await.is(200).json();
    assert!(accessor.get(&at("/forms/application/pdf")).await.bytes.starts_with(b"%PDF"));
    attach("sealed_application", &json!("0000-0000-0000")).await.is(422);
    attach("sealed_application", &draft["check_code"]).await.is(200);
    for (api, action) in
        [&accessor, &administrator, &operator, &accessor, &operator].into_iter().zip(STRAIGHT)
    {
        act(api, action).await;
    }

    let credentials = accessor
        .send(Method::POST, &at("/clients/production/secrets"), json!({"version": 1}))
        .await
        .is(200)
        .json();
    let client =
        &operator.get(&at("/clients")).await.lacks(credentials["client_secret"].as_str().unwrap()).json()[0];
    assert_eq!(
        (&client["client_id"], &client["secrets"][0]["state"]),
        (&credentials["client_id"], &json!("current"))
    );
    let secret = at(&format!("/clients/production/secrets/{}", client["secrets"][0]["id"].as_str().unwrap()));
    Browser::send(accessor.request(Method::DELETE, &secret)).await.is(200);
    assert_eq!(operator.get(&at("/clients")).await.json()[0]["secrets"][0]["state"], "ended");

    let results = app::domain::form_b::ITEMS.iter().map(|item| (item.result.name.into(), "normal".into()));
    let report =
        edit("report", results.chain([("special_cases".into(), "无".into())]).collect::<Map<_, _>>().into())
            .await
            .json();
    attach("sealed_report", &report["check_code"]).await.is(200);
    edit("report", json!({"entry_statement": "首页右上角。"})).await.is(200);
    attach("entry_screenshot", &json!("")).await.is(200);
    act(&accessor, "submit_report").await;
    let evidence = &operator.get(&at("/revisions")).await.json()[1]["evidence"];
    assert_eq!([&evidence[0]["verdict"], &evidence[1]["verdict"]], ["declared", "unseen"]);
    assert_eq!(act(&operator, "archive").await["stage"], "archived");
    assert!(operator.get(&at("/archive")).await.bytes.starts_with(b"PK"));
    let revision = &administrator.get(&at("/revisions")).await.json()[0];
    assert_eq!((&revision["in_force"], &revision["answers"]["yearly_logins"]), (&json!(true), &json!("120")));
    assert_eq!(
        administrator
            .get(&at(&format!("/files/{}", revision["attachments"][0]["file"].as_str().unwrap())))
            .await
            .bytes,
        files::PDF
    );
    assert_eq!(accessor.get(&at("/timeline")).await.json()[0]["event"], "archive");

    let mark = &accessor.get(&at("/contacts")).await.json()["mark"];
    let contacts = async |phone: &str| {
        accessor
            .send(Method::PATCH, &at("/contacts"), json!({"mark": mark, "answers": {"contact_phone": phone}}))
            .await
    };
    assert_eq!(contacts("166 0000 0000").await.is(200).json()["answers"]["contact_phone"], "16600000000");
    contacts("16600000001").await.is(409);
}

#[tokio::test]
async fn a_key_makes_a_retry_harmless_and_never_repeats_a_secret() {
    let office = Office::open().await;
    let (case, api) =
        (office.case_after(&STRAIGHT[..3]).await, Api::of(&office.site, &office.accessor, ALL).await);
    let post = async |key: &str, path: &str, body: Value| {
        Browser::send(api.request(Method::POST, path).header("idempotency-key", key).json(&body)).await
    };

    let replies = join_all((0..8).map(|_| post("one", "/systems", json!({"system_name": "甲"})))).await;
    let first = replies.iter().find(|reply| reply.status == 200).unwrap().json();
    assert!(replies.iter().all(|reply| reply.status == 409 || reply.json() == first));
    assert_eq!(office.site.store.count("systems").await, 2);
    post("one", "/systems", json!({"system_name": "乙"})).await.is(422).says("已用于另一个请求");

    let secret =
        post("two", &case.at("/clients/test/secrets"), json!({"version": 1})).await.json()["client_secret"]
            .clone();
    post("two", &case.at("/clients/test/secrets"), json!({"version": 1}))
        .await
        .is(409)
        .says("只返回一次")
        .lacks(secret.as_str().unwrap());

    let action = case.at("/actions/request_production");
    post("three", &action, json!({"version": 1})).await.is(409);
    let done = post("three", &action, json!({"version": 4})).await.is(200).json();
    assert_eq!(post("three", &action, json!({"version": 4})).await.is(200).json(), done);
    post("four", &action, json!({"version": 4})).await.is(409);
}

#[tokio::test]
async fn pages_end_and_so_do_tokens() {
    let office = Office::open().await;
    let api = Api::of(&office.site, &office.accessor, ALL).await;
    for number in 1..=21 {
        api.send(Method::POST, "/systems", json!({"system_name": format!("系统{number}")})).await.is(200);
    }
    for (page, count, next) in [(1, 20, json!(2)), (2, 1, Value::Null), (3, 0, Value::Null)] {
        let list = api.get(&format!("/systems?stage=draft&page={page}")).await.json();
        assert_eq!(
            (list["items"].as_array().unwrap().len(), &list["total"], &list["next_page"]),
            (count, &json!(21), &next)
        );
    }
    api.get("/systems?page=0").await.is(422);
    assert!(!office.site.store.reveals(&api.token).await);

    let revoked = Api::of(&office.site, &office.operator, "read").await;
    office.operator.press("/portal/tokens", "立即吊销", &[]).await.is(303);
    revoked.get("/me").await.is(401);
    office.site.wait(TimeDelta::days(29));
    api.get("/me").await.is(200);
    office.site.wait(TimeDelta::days(2));
    assert!(api.get("/me").await.is(401).header("www-authenticate").starts_with("Bearer"));
}
