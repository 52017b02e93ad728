//! Importing a ledger into a store.

use std::fs;

use futures_util::future::join_all;

use super::{LEDGER, ledger_with};
use crate::support::{APPLICATION, Browser, BusinessSystem, Office, PREFIXES, Page, STRAIGHT, Site, files};

const SECRET: &str = "made+up/secret-0000000000=";
const AGENCY: &str = "示例市文化局（高新区）";

fn with_client() -> String {
    ledger_with(&[("client_id", "old_venue"), ("client_secret", SECRET), ("需要的用户数据", "姓名")])
        .replacen(",120,", ",,", 1)
}

async fn preview(administrator: &Browser, outcome: &str, file: impl AsRef<[u8]>) -> Page {
    let form = administrator.get("/portal/ledger").await.form("上传").set("outcome", outcome);
    administrator.submit(form.attach("ledger", "台账.csv", file.as_ref())).await
}

async fn import(administrator: &Browser, outcome: &str, file: impl AsRef<[u8]>) -> Page {
    administrator.submit(preview(administrator, outcome, file).await.form("确认导入")).await
}

#[tokio::test]
async fn a_running_system_logs_in_on_its_old_secret_which_is_kept_nowhere() {
    let (site, demo) = Site::demo().await;
    let (administrator, files) = (demo.staff("administrator").await, site.store.count("files").await);
    let shown = preview(&administrator, "connected", with_client()).await;
    shown.lacks(SECRET).says("附有密钥").says("2 个系统没有生产环境的密钥").says("示例县海洋局");
    administrator.submit(shown.form("确认导入")).await.says("导入了 3 个系统，跳过 0 个，新登记 2 个单位");

    let (id, secret, callback) = ("old_venue".into(), SECRET.into(), "https://old1.example/cb".into());
    let system = BusinessSystem { issuer: site.address.clone(), id, secret, callback, prefix: PREFIXES[0] };
    let token = system.token(&system.log_in(&site.browser(), &demo.citizen("production", 4)).await).await;
    let user = system.tokeninfo(&token).await.json();
    assert_eq!(
        (user["userobj"]["cn"].as_str(), user["userobj"]["idcardnumber"].as_str()),
        (Some("测四"), Some("-1"))
    );
    assert!(!site.store.reveals(SECRET).await && !site.store.reveals("19900000001").await);
    assert_eq!(site.store.count("files").await, files);

    let path = administrator.get("/portal/systems?state=imported").await.link("场馆预约系统");
    let page = administrator.get(&path).await;
    assert_eq!(
        (page.one(".system-head .tag"), page.all(".timeline strong")),
        ("历史导入".into(), vec!["从台账导入".into()])
    );
    page.lacks("class=\"steps\"").lacks("建议轮换");
    for (tab, words) in [("application", "测䶮"), ("report", "没有上线报告"), ("archive", "没有档案")]
    {
        administrator.get(&format!("{path}?tab={tab}")).await.says(words);
    }
    // It has logins and no estimate.
    administrator.get("/portal/statistics").await.is(200).says("历史导入").lacks("NaN").lacks("inf<");
    administrator.get("/portal/archive").await.lacks("场馆预约系统");
    demo.staff("accessor").await.get(&path).await.is(404);
    let operator = demo.staff("operator").await;
    for tool in ["guide", "log", "evidence"] {
        operator.get(&format!("{path}/workbench/{tool}")).await.is(200);
    }
    demo.staff("auditor").await.get("/portal/audit?event=import").await.says("3 个已接入的系统");
}

#[tokio::test]
async fn a_row_with_only_its_required_cells_has_every_page() {
    let office = Office::open().await;
    let head = LEDGER.lines().next().unwrap();
    let row = "旧系统,示例市（测试）服务中心,,,,,,,,,https://old.example/,,https://old.example/cb";
    import(&office.administrator, "connected", format!("{head}\n{row}")).await;
    let path = office.accessor.get("/portal/systems").await.link("旧系统");
    let tools = ["guide", "guide?environment=test", "people", "try", "log", "evidence"]
        .map(|tool| format!("/workbench/{tool}"));
    for rest in ["", "?tab=application", "/contacts", "/secrets/production"]
        .into_iter()
        .chain(tools.iter().map(String::as_str))
    {
        office.accessor.get(&format!("{path}{rest}")).await.is(200);
    }
    let typed =
        [("test_home", "http://test.old.example/"), ("test_callback_1", "http://test.old.example/cb")];
    office.accessor.press(&format!("{path}/test-site"), "保存", &typed).await.is(303);
}

#[tokio::test]
async fn one_problem_stops_every_row_and_a_repeat_adds_nothing() {
    let office = Office::open().await;
    let (administrator, store) = (&office.administrator, &office.site.store);
    let form = administrator.get("/portal/ledger").await.form("上传");
    assert_eq!(
        administrator.post(form.set("outcome", "drafts")).await.is(422).problem("ledger"),
        "请选择文件"
    );

    let form = administrator.get("/portal/ledger").await.form("上传").set("outcome", "drafts");
    let faulty = LEDGER.replace("16600000003", "1.66E+10");
    let path = administrator.post(form.attach("ledger", "台账.csv", faulty.as_bytes())).await.location();
    administrator.get(&path).await.says("第 4 行“单位联系人电话”，单元格 E4").lacks("确认导入");
    administrator.post(administrator.forge(&path).await).await.goes_to(&path);
    assert_eq!((store.count("systems").await, store.count("agencies").await), (0, 1));

    let confirm = preview(administrator, "connected", with_client()).await.form("确认导入");
    administrator.get(&path).await.is(410);
    store.execute("ALTER TABLE claimed_callbacks RENAME TO away").await;
    administrator.post(confirm.clone()).await.is(500);
    store.execute("ALTER TABLE away RENAME TO claimed_callbacks").await;
    assert_eq!((store.count("systems").await, store.count("agencies").await), (0, 1));

    for reply in join_all((0..3).map(|_| administrator.post(confirm.clone()))).await {
        reply.is(303);
    }
    let respelt = with_client().replace(AGENCY, "示例市文化局 (高新区)");
    preview(administrator, "connected", respelt).await.says("已存在，跳过").lacks("确认导入");
    assert_eq!((store.count("systems").await, store.count("agencies").await), (3, 3));
    preview(administrator, "connected", with_client().replace("场馆预约", "别的"))
        .await
        .says("已有别的系统在使用这个 client_id");
}

#[tokio::test]
async fn a_draft_is_the_agencys_once_it_edits_it_and_until_then_can_become_connected() {
    let office = Office::open().await;
    let (administrator, accessor) =
        (&office.administrator, office.agency(AGENCY, "clerk@office.example").await);
    import(administrator, "drafts", with_client()).await.says("新登记 1 个单位");
    assert_eq!(office.site.store.count("clients").await, 0);
    let path = accessor.get("/portal").await.link("图书续借系统");
    administrator.get(&path).await.says("阿依测·买买试");

    let form = accessor.get(&format!("{path}/forms/application")).await.form("保存");
    assert_eq!([form.get("applied_on"), form.get("credit_code")], ["2023-12-01", "11440000MB99991800"]);
    accessor.post(form.set("remarks", "还没有想好")).await.is(303);
    administrator.get(&path).await.says("还没有提交申请表").lacks("还没有想好");

    import(administrator, "connected", with_client()).await.says("导入了 2 个系统，跳过 1 个");
    assert_eq!(
        office.site.store.texts("SELECT stage FROM systems ORDER BY number").await,
        ["imported", "draft", "imported"]
    );
}

#[tokio::test]
async fn an_imported_system_changes_like_any_other_and_stays_marked() {
    let office = Office::open().await;
    import(&office.administrator, "connected", with_client().replace(AGENCY, "示例市（测试）服务中心")).await;
    let case = office.case_at(office.accessor.get("/portal/systems").await.link("场馆预约系统"));
    office.accessor.press(&case.at("/contacts"), "保存", &[("contact_name", "测新人")]).await.is(303);
    case.walk(&["suspend", "resume", "start_change"]).await;
    let form = case.edit("application").await;
    assert_eq!(
        [form.get("contact_name"), form.get("production_callback_1")],
        ["测新人", "https://old1.example/cb"]
    );
    office
        .accessor
        .post(form.fill(APPLICATION).attach("security_report", "报告.pdf", files::PDF))
        .await
        .is(303);
    case.walk(&["submit", "approve", "issue_change"]).await;
    assert_eq!(case.state().await, "历史导入");
    office.accessor.get(&case.at("?tab=parameters")).await.says("old_venue").says("https://rp.example/cb");
    case.walk(&["retire"]).await;
    preview(&office.administrator, "connected", LEDGER.replace(AGENCY, "示例市（测试）服务中心"))
        .await
        .lacks("确认导入");
}

#[tokio::test]
async fn our_export_reads_back_in_either_format_and_the_template_has_its_columns() {
    let first = Office::open().await;
    let typed =
        [("remarks", "=1+1\n第二行"), ("production_callback_1_extra_query", "on"), ("least_level", "4")];
    first.draft(&typed).await.walk(&STRAIGHT).await;
    first.empty_draft("本单位自己的草稿").await;
    import(&first.administrator, "connected", with_client()).await;
    let fields = async |office: &Office| {
        let bytes = office.administrator.get("/portal/ledger?export=csv").await.bytes;
        let records = csv::Reader::from_reader(&bytes[..]).into_records().map(Result::unwrap);
        let mut rows: Vec<String> =
            records.map(|row| row.iter().take(row.len() - 2).collect::<Vec<_>>().join("|")).collect();
        rows.sort();
        rows
    };
    let expected = fields(&first).await;
    assert!(expected.len() == 4 && expected.concat().contains("https://rp.example/cb（允许附加查询参数）"));
    for format in ["csv", "xlsx"] {
        let (file, second) = (
            first.administrator.get(&format!("/portal/ledger?export={format}")).await.bytes,
            Office::open().await,
        );
        preview(&first.administrator, "connected", &file).await.lacks("确认导入").lacks("不会导入这些列");
        import(&second.administrator, "connected", &file).await;
        assert_eq!(fields(&second).await, expected);
    }
    let template = first.administrator.get("/portal/ledger/template.xlsx").await.bytes;
    assert_eq!(
        preview(&first.administrator, "drafts", template).await.all("tbody tr"),
        ["整个文件表头下面没有数据"]
    );
}

#[tokio::test]
async fn an_imported_system_uses_both_callback_options_and_they_are_exported() {
    let (site, demo) = Site::demo().await;
    let administrator = demo.staff("administrator").await;
    let callbacks = "https://old1.example/sso (允许附加查询参数)；https://old1.example/app/#/login";
    import(&administrator, "connected", with_client().replace("https://old1.example/cb", callbacks)).await;
    let (id, secret, callback) = ("old_venue".into(), SECRET.into(), "https://old1.example/sso".into());
    let system = BusinessSystem { issuer: site.address.clone(), id, secret, callback, prefix: PREFIXES[0] };
    let browser = site.browser();
    let code = system.log_in(&browser, &demo.citizen("production", 4)).await;
    system.calling_back("https://old1.example/sso?type=").token(&code).await;
    let back =
        browser.get(&system.calling_back("https://old1.example/app/").login_link(&[])).await.location();
    assert!(back.starts_with("https://old1.example/app/#/login?code="), "{back}");
    let export = administrator.get("/portal/ledger?export=csv").await.source();
    assert!(export.contains("/sso（允许附加查询参数）\nhttps://old1.example/app/#/login（使用 # 路由）"));
    administrator.get("/portal/ledger").await.says("（允许附加查询参数）");
}

#[tokio::test]
async fn the_command_imports_beside_a_running_server() {
    let office = Office::open().await;
    let store = &office.site.store;
    let row = LEDGER.lines().nth(1).unwrap();
    let more: String = (0..300).map(|number| format!("{number}{row}\n")).collect();
    fs::write(store.file("ledger.csv"), with_client() + &more).unwrap();
    let import = ["import", "ledger", "ledger.csv", "--as", "connected"];
    let printed = store.succeeds(&import).await;
    assert!(
        printed.contains("303 / 303 条（100%）") && printed.contains("导入了 303 个已接入的系统"),
        "{printed}"
    );
    assert!(store.succeeds(&import).await.contains("导入了 0 个已接入的系统，跳过 303 个"));
    let path = office.administrator.get("/portal/systems?q=渔船").await.link("渔船登记系统");
    office.administrator.get(&path).await.says("服务器上的命令").says("待领取");
    store.succeeds(&["audit", "verify"]).await;
}

#[tokio::test]
async fn a_column_that_is_left_out_is_named_among_any_number_of_notes() {
    let office = Office::open().await;
    let file = ledger_with(&[("口令", "x")]) + &"合计\n".repeat(25);
    preview(&office.administrator, "drafts", file).await.says("不会导入这些列：R 列“口令”").says("另有");
}
