//! Finds the header under any titles, though it may take two rows.

use super::{
    Cell, Column, Remark,
    column::{Names, squeezed},
    letters,
};
use crate::domain::Keyed;

/// Rows that are not empty.
pub const HEADER_WITHIN: usize = 30;
/// With fewer, a row is no header.
const LEAST_LABELS: usize = 3;
/// Columns that ledgers have, ours too, and that say nothing about a system's application.
const IDLE: [&str; 4] = ["", "序号", "平台编号", "平台状态"];

pub struct Header {
    /// Among the rows that are not empty.
    pub index: usize,
    pub places: Vec<(Column, usize)>,
    pub unknown: Vec<String>,
    pub width: usize,
}

/// How many of these are the name of a column.
pub fn count_labels<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    let names = Names::new();
    cells.filter(|cell| names.find(cell).is_some()).count()
}

impl Header {
    pub fn find(names: &Names, rows: &[(u32, Vec<Cell>)]) -> Option<Self> {
        let above = |index: usize| index.checked_sub(1).map_or(&[][..], |index| &rows[index].1);
        let each = (0..rows.len().min(HEADER_WITHIN))
            .map(|index| Self::of(names, index, above(index), &rows[index].1));
        each.rev()
            .max_by_key(|header| header.places.len())
            .filter(|header| header.places.len() >= LEAST_LABELS)
    }

    fn of(names: &Names, index: usize, above: &[Cell], cells: &[Cell]) -> Self {
        let mut header = Self { index, places: Vec::new(), unknown: Vec::new(), width: 0 };
        let mut group = "";
        for place in 0..cells.len().max(above.len()) {
            let [upper, own] = [above, cells].map(|row| row.get(place).map_or("", Cell::words));
            group = if upper.is_empty() { group } else { upper };
            let found = match own {
                "" => names.find(upper),
                own => names.find(&format!("{group}{own}")).or(names.find(own)),
            };
            match found {
                Some(column) => header.places.push((column, place)),
                None if IDLE.contains(&&*squeezed(own)) => {}
                None => header.unknown.push(format!(
                    "{} 列“{}”",
                    letters(place),
                    own.chars().take(20).collect::<String>()
                )),
            }
            if found.is_some() || !own.is_empty() || !upper.is_empty() {
                header.width = place + 1;
            }
        }
        header
    }

    pub fn problems(&self, number: u32) -> Vec<Remark> {
        let places = |column: Column| {
            self.places.iter().filter(move |(each, _)| *each == column).map(|&(_, place)| letters(place))
        };
        let fault = |&column: &Column| match places(column).collect::<Vec<_>>() {
            found if found.is_empty() && column.is_expected() => {
                Some(format!("表头缺少“{}”。列名不同的请改名；没有这项内容的，请加一个空列", column.label()))
            }
            found if found.len() > 1 => Some(format!(
                "{} 列都是“{}”，不知道该用哪一列。请改名或删去多余的",
                found.join("、"),
                column.label()
            )),
            _ => None,
        };
        Column::ALL.iter().filter_map(fault).map(|message| Remark::on_row(number, message)).collect()
    }
}
