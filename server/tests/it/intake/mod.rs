//! Ledgers and Word forms. `samples/README.md` says how each file was made.

mod files;
mod ledger;
mod word;

const LEDGER: &str = include_str!("../../samples/ledger.csv");

/// The sample, with these columns added and their values on its first row.
fn ledger_with(columns: &[(&str, &str)]) -> String {
    let (heads, values): (Vec<&str>, Vec<&str>) = columns.iter().copied().unzip();
    let [head, first, rest] = LEDGER.splitn(3, '\n').collect::<Vec<_>>()[..] else { panic!() };
    format!("{head},{}\n{first},{}\n{rest}", heads.join(","), values.join(","))
}
