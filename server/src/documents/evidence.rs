//! The sheet that follows a submitted Annex B. It is no part of the annex.

use app::domain::{
    Keyed,
    form_b::FormB,
    time::{self, Time},
    workbench::evidence::{Evidence, Line},
};

use super::table::{Cell, Sheet, WIDTH};

const TOPIC: f32 = 86.0;
const VERDICT: f32 = 64.0;
const LIMIT: f32 = 130.0;
const BASIS: f32 = WIDTH - TOPIC - VERDICT - LIMIT;

pub fn sheet(form: &FormB, evidence: &Evidence) -> Sheet {
    let row = |label: &str, value: &str| vec![Cell::label(TOPIC, label), Cell::text(WIDTH - TOPIC, value)];
    let scope = format!(
        "截至 {}（北京时间，即提交之时）生产环境中能关联到本系统的调用。本页由平台生成，不属于上线报告的格式，无需盖章。",
        moment(evidence.taken_at)
    );
    let heads = [(TOPIC, "验证事项"), (VERDICT, "状态"), (BASIS, "依据"), (LIMIT, "核验范围说明")];
    let mut rows = vec![
        row("业务系统", &format!("{}（{}）", form.system_name, form.agency_name)),
        row("范围", &scope),
        heads.map(|(width, head)| Cell::heading(width, head)).into(),
    ];
    rows.extend(evidence.lines.iter().map(|line| {
        vec![
            Cell::label(TOPIC, line.topic.label()),
            Cell::label(VERDICT, line.verdict.label()),
            Cell::text(BASIS, basis(line)),
            Cell::text(LIMIT, line.topic.limit()),
        ]
    }));
    rows.push(row("小结", &evidence.gaps().unwrap_or("各项均已观察到或已声明。".into())));
    Sheet { title: "上线报告证据页", rows }
}

fn basis(line: &Line) -> String {
    let seen = line.sightings.iter().map(|seen| {
        let mut span = vec![moment(seen.first_at), moment(seen.last_at)];
        span.dedup();
        let (signal, span) = (seen.signal.label(), span.join(" 至 "));
        format!("{signal}：{} 次，{span}。最近一次的参考编号 {}", seen.times, seen.last_reference)
    });
    let statement = (!line.statement.is_empty()).then(|| format!("声明：{}", line.statement));
    let screenshots = line.screenshots().map(|shot| format!("截图：{}\nSHA-256 {}", shot.name, shot.sha256));
    let remark = Some(line.remark().to_owned()).filter(|words| !words.is_empty());
    seen.chain(statement).chain(screenshots).chain(remark).collect::<Vec<_>>().join("\n")
}

fn moment(at: Time) -> String {
    format!("{} {}", time::show_on_paper(time::day(at)), time::beijing(at).format("%H:%M"))
}
