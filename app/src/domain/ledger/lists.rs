//! Cells that hold several things: addresses, and choices that are named or ticked.

use std::cmp::Reverse;

use crate::domain::{
    Checked, Keyed, environment::Environment, form_a::Terminal, privacy::Item, text, web_address,
};

const TICKS: &str = "☑☒✓✔√✅■▣◼⬛●◉🗹🗸⊠";
const BOXES: &str = "□☐◻⬜○口▢❑";
const SEPARATORS: &str = ",;，；、";

pub fn terminal_names(terminal: Terminal) -> Vec<&'static str> {
    match terminal {
        Terminal::Pc => vec!["pc端", "pc", "电脑端"],
        Terminal::OfficialAccount => vec!["微信公众号", "公众号"],
    }
}

pub fn item_names(item: Item) -> Vec<&'static str> {
    vec![item.label(), item.short_label()]
}

/// The labels of those that are ticked or, with no box in the text, of all that are named.
pub fn chosen<T: Keyed + Ord>(typed: &str, all: &[T], names: fn(T) -> Vec<&'static str>) -> Checked<String> {
    let mut known: Vec<(&str, T)> =
        all.iter().flat_map(|&each| names(each).into_iter().map(move |name| (name, each))).collect();
    known.sort_by_key(|(name, _)| Reverse(name.len()));
    // A mark belongs to the name that it touches, so spaces must outlast the folding.
    let folded: Vec<String> = typed.split_whitespace().map(text::fold).collect();
    let folded =
        folded.join(" ").to_lowercase().replace("pc 端", "pc端").replace("[x]", "☑").replace("[ ]", "□");
    let (mut rest, mut gaps, mut found) = (folded.as_str(), vec![String::new()], Vec::new());
    while let Some(next) = rest.chars().next() {
        if let Some(&(name, each)) = known.iter().find(|(name, _)| rest.starts_with(name)) {
            rest = &rest[name.len()..];
            found.push(each);
            gaps.push(String::new());
        } else if next.is_alphanumeric() && !"口和及".contains(next) {
            let labels: Vec<&str> = all.iter().take(5).map(|each| each.label()).collect();
            return Err(format!(
                "有不认识的内容。可以填写的有：{}{}",
                labels.join("、"),
                if all.len() > 5 { "等" } else { "" }
            ));
        } else {
            rest = &rest[next.len_utf8()..];
            gaps[found.len()].push(next);
        }
    }
    let mut ticked: Vec<T> =
        (0..found.len()).filter(|&index| is_ticked(&gaps, index)).map(|index| found[index]).collect();
    ticked.sort();
    ticked.dedup();
    Ok(ticked.into_iter().map(Keyed::label).collect::<Vec<_>>().join("\n"))
}

/// `gaps` is what stands before, between and after the names.
fn is_ticked(gaps: &[String], index: usize) -> bool {
    let is_tick = |c: char| TICKS.contains(c);
    let is_mark = |c: char| is_tick(c) || BOXES.contains(c);
    // In `□PC端√ □公众号` and `PC端√ 公众号`, the tick is the earlier name's.
    let trails = |place: usize| {
        let rest = gaps[place].trim_start_matches('(').strip_prefix(is_tick).filter(|_| place > 0);
        let leads = |rest: &str| rest.is_empty() || rest == " " && gaps[0].ends_with(' ');
        rest.is_some_and(|rest| place + 1 == gaps.len() || !leads(rest))
    };
    match (gaps[0].contains(is_mark), gaps[gaps.len() - 1].contains(is_mark)) {
        _ if !gaps.iter().any(|gap| gap.contains(is_mark)) => true,
        (false, true) => gaps[index + 1].contains(is_tick),
        _ => gaps[index].matches(is_tick).count() > usize::from(trails(index)) || trails(index + 1),
    }
}

/// An address may hold another in its query, so only one that follows a separator begins anew.
pub fn split(typed: &str) -> Vec<&str> {
    let is_separator = |c: char| c.is_whitespace() || SEPARATORS.contains(c);
    let mut parts = Vec::new();
    for line in typed.split(['\n', '\r']) {
        let lower = line.to_ascii_lowercase();
        let starts =
            lower.match_indices("http").map(|(at, _)| at).filter(|&at| line[..at].ends_with(is_separator));
        let mut from = 0;
        for to in starts.chain([line.len()]) {
            parts.push(text::trim(line[from..to].trim_end_matches(is_separator)));
            from = to;
        }
    }
    parts.retain(|part| !part.is_empty());
    parts
}

pub fn addresses(typed: &str, environment: Environment, most: usize) -> Checked<String> {
    each(typed, most, |line| web_address::check_without_fragment(line, environment))
}

pub fn each(typed: &str, most: usize, check: impl Fn(&str) -> Checked<String>) -> Checked<String> {
    let (parts, mut lines) = (split(typed), Vec::new());
    for (number, part) in (1..).zip(&parts) {
        let line = check(part)
            .map_err(|why| if parts.len() > 1 { format!("第 {number} 个地址：{why}") } else { why })?;
        if !lines.contains(&line) {
            lines.push(line);
        }
        if lines.len() > most {
            return Err(format!("最多 {most} 个地址"));
        }
    }
    Ok(lines.join("\n"))
}
