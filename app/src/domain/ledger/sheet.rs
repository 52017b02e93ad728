//! From a sheet's cells to checked rows.

use std::collections::{HashMap, hash_map::Entry};

use super::{Cell, Column, Ledger, MOST_ROWS, Remark, Row, TOO_LONG, column::Names, header::Header, letters};
use crate::domain::{Keyed, environment::Environment};

/// How the lines under a table begin.
const FOOTERS: [&str; 13] =
    ["合计", "总计", "小计", "共", "total", "sum", "填表", "填报", "制表", "审核", "注", "说明", "备注"];
const MOST_PROBLEMS: usize = 5000;
/// A secret of fewer characters could be found from its hash.
const STRONG_SECRET: usize = 20;

#[derive(Default)]
pub struct Sheet {
    pub name: String,
    /// Those that are not empty, in order, each with its number.
    pub rows: Vec<(u32, Vec<Cell>)>,
    pub merges: Vec<Merge>,
    /// In CSV, a cell beyond the header shows a separator that lacked its quotes.
    pub is_text: bool,
}

/// Row numbers from 1, and columns from 0.
pub struct Merge {
    pub rows: std::ops::RangeInclusive<u32>,
    pub columns: std::ops::RangeInclusive<usize>,
}

/// Reads the one sheet that has a ledger. No secret outlives the call but as what `hash` gives.
pub fn read(sheets: Vec<Sheet>, hash: impl Fn(&str) -> String) -> Ledger {
    let names = Names::new();
    let mut found: Vec<(Header, Sheet)> =
        sheets.into_iter().filter_map(|sheet| Some((Header::find(&names, &sheet.rows)?, sheet))).collect();
    found.sort_by_key(|(header, sheet)| sheet.rows.len() == header.index + 1);
    if let [(_, first), (header, second), ..] = &found[..]
        && second.rows.len() > header.index + 1
    {
        return Ledger::refused(format!(
            "工作表“{}”和“{}”都是台账。请合并成一张，或分成几个文件导入",
            first.name, second.name
        ));
    }
    let Some((header, mut sheet)) = found.into_iter().next() else {
        return Ledger::refused(
            "没有找到表头。前 30 行中应有一行是“业务系统名称”“业务单位名称”等列名，请对照模板",
        );
    };
    let problems = header.problems(sheet.rows[header.index].0);
    let mut ledger = Ledger { problems, places: header.places.clone(), ..Ledger::default() };
    if !header.unknown.is_empty() {
        ledger.notes.push(Remark::general(format!("不会导入这些列：{}", header.unknown.join("、"))));
    }
    if !ledger.problems.is_empty() {
        return ledger;
    }
    let mut rows = sheet.rows.split_off(header.index + 1);
    fill(&mut rows, &sheet.merges, header.width);
    let mut reader = Reader { ledger, names, seen: HashMap::new(), weak_secrets: 0 };
    let mut count = 0;
    for (number, cells) in rows {
        if !reader.is_data(number, &cells, count == 0) {
            continue;
        }
        count += 1;
        if count > MOST_ROWS {
            return Ledger::refused(TOO_LONG);
        }
        if reader.ledger.problems.len() >= MOST_PROBLEMS {
            reader
                .ledger
                .problems
                .push(Remark::on_row(number, "问题太多，从这一行起没有再检查。请先改正前面的"));
            break;
        }
        match cells.iter().skip(header.width).position(|cell| *cell != Cell::Empty).filter(|_| sheet.is_text)
        {
            Some(extra) => reader.ledger.problems.push(Remark::on_row(
                number,
                format!(
                    "{} 列在表头之外却有内容，多半是某一格含有分隔符而没有加引号，使后面的列错位",
                    letters(header.width + extra)
                ),
            )),
            None => reader.take(number, &cells, &hash),
        }
    }
    reader.finish()
}

/// Gives each cell of a merged range the value of its first.
fn fill(rows: &mut [(u32, Vec<Cell>)], merges: &[Merge], width: usize) {
    // Ranges never overlap in a sound file, and in another this bounds the work.
    let mut left = rows.len() * width;
    for merge in merges {
        let Ok(first) = rows.binary_search_by_key(merge.rows.start(), |(number, _)| *number) else {
            continue;
        };
        let value = rows[first].1.get(*merge.columns.start()).cloned().unwrap_or_default();
        // A line of words across the table is no value of each column.
        let last = if merge.columns.end() - merge.columns.start() > 1 {
            merge.columns.start()
        } else {
            merge.columns.end()
        };
        for (_, cells) in rows[first..].iter_mut().take_while(|(number, _)| merge.rows.contains(number)) {
            let Some(rest) = left.checked_sub(1) else { return };
            left = rest;
            cells.resize(cells.len().max(width), Cell::Empty);
            cells
                .iter_mut()
                .take(last + 1)
                .skip(*merge.columns.start())
                .for_each(|cell| cell.clone_from(&value));
        }
    }
}

struct Reader {
    ledger: Ledger,
    names: Names,
    /// Each system's place in the ledger's rows.
    seen: HashMap<[String; 2], usize>,
    weak_secrets: usize,
}

impl Reader {
    fn is_data(&mut self, number: u32, cells: &[Cell], is_first: bool) -> bool {
        let known =
            || self.ledger.places.iter().filter_map(|&(column, place)| Some((column, cells.get(place)?)));
        let filled = || known().filter(|(_, cell)| **cell != Cell::Empty);
        if filled().any(|(_, cell)| cell.words().contains("://")) {
            return true;
        }
        if filled()
            .all(|(_, cell)| matches!(cell, Cell::Text(words) if !words.contains(char::is_alphanumeric)))
        {
            return false;
        }
        let is_header =
            filled().filter(|(column, cell)| self.names.find(cell.words()) == Some(*column)).count() > 2;
        let first =
            cells.iter().map(Cell::words).find(|words| !words.is_empty()).unwrap_or_default().to_lowercase();
        let names = filled().filter(|(column, _)| *column <= Column::AgencyName).count();
        let is_footer = names < 2
            && FOOTERS.iter().any(|word| first.replace([' ', '　'], "").starts_with(word))
            || filled().filter(|(_, cell)| FOOTERS.iter().any(|word| cell.words().starts_with(word))).count()
                > 1;
        if is_header || is_footer || is_first && names == 0 {
            self.ledger.notes.push(Remark::on_row(number, "是合计、说明或重复的表头，不会导入"));
            return false;
        }
        true
    }

    fn take(&mut self, number: u32, cells: &[Cell], hash: impl Fn(&str) -> String) {
        let (mut row, mut faults) = (Row::at(number), Vec::new());
        for &(column, place) in &self.ledger.places {
            match column.clean(cells.get(place).unwrap_or(&Cell::Empty)) {
                Ok(secret) if column.is_secret() && !secret.is_empty() => {
                    self.weak_secrets += usize::from(secret.len() < STRONG_SECRET);
                    row.set(column, hash(&secret));
                }
                Ok(value) => row.set(column, value),
                Err(message) => faults.push((column, message)),
            }
        }
        for &environment in Environment::ALL {
            let [id, secret] = Column::credentials(environment);
            if faults.is_empty() && row.get(id).is_empty() && !row.get(secret).is_empty() {
                faults.push((id, "有密钥却没有 client_id，请补上".into()));
            }
        }
        if faults.is_empty() {
            match self
                .seen
                .entry([Column::AgencyName, Column::SystemName].map(|name| Row::likeness(row.get(name))))
            {
                Entry::Occupied(earlier) => {
                    faults.extend(join(&mut self.ledger.rows[*earlier.get()], &row).err())
                }
                Entry::Vacant(new) => {
                    new.insert(self.ledger.rows.len());
                    self.ledger.rows.push(row);
                }
            }
        }
        for (column, message) in faults {
            self.ledger.problems.push(self.ledger.remark(number, column, message));
        }
    }

    fn finish(self) -> Ledger {
        let (mut ledger, mut owners, mut repeats) = (self.ledger, HashMap::new(), Vec::new());
        for row in &ledger.rows {
            for column in [Column::ProductionClientId, Column::TestClientId] {
                if let Some(earlier) =
                    owners.insert(row.get(column), row.number).filter(|_| !row.get(column).is_empty())
                {
                    let message = match earlier == row.number {
                        true => "与生产环境的相同。两个环境不能共用，请留空，由平台另行生成".into(),
                        false => format!("与第 {earlier} 行的 client_id 相同"),
                    };
                    repeats.push(ledger.remark(row.number, column, message));
                }
            }
        }
        ledger.problems.extend(repeats);
        if ledger.rows.is_empty() && ledger.problems.is_empty() {
            ledger.problems.push(Remark::general("表头下面没有数据"));
        }
        if self.weak_secrets > 0 {
            let words =
                format!("有 {} 个密钥不足 {STRONG_SECRET} 个字符，请在导入后尽快轮换", self.weak_secrets);
            ledger.notes.push(Remark::general(words));
        }
        ledger
    }
}

/// A system may take several rows, with a callback on each.
fn join(earlier: &mut Row, later: &Row) -> Result<(), (Column, String)> {
    for &column in Column::ALL.iter().filter(|&&column| column > Column::AgencyName) {
        let (old, new) = (earlier.get(column), later.get(column));
        let joined = match column {
            _ if old == new || new.is_empty() => continue,
            _ if old.is_empty() => Ok(new.into()),
            Column::TestCallbacks | Column::ProductionCallbacks => {
                column.clean(&format!("{old}\n{new}").as_str().into())
            }
            _ => Err(format!(
                "与第 {} 行是同一单位的同名系统，这一格却不同。请改成一致，或区分系统名称",
                earlier.number
            )),
        };
        earlier.set(column, joined.map_err(|message| (column, message))?);
    }
    Ok(())
}
