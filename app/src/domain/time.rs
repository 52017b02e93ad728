//! People read Beijing time, whatever zone the server is in.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};

use super::{Checked, text};

pub type Time = DateTime<Utc>;

/// China has had one zone and no summer time since 1992.
const OFFSET: TimeDelta = TimeDelta::hours(8);

pub fn beijing(time: Time) -> NaiveDateTime {
    time.naive_utc() + OFFSET
}

pub fn day(time: Time) -> NaiveDate {
    beijing(time).date()
}

pub fn start_of(day: NaiveDate) -> Time {
    (day.and_time(NaiveTime::MIN) - OFFSET).and_utc()
}

pub fn show(time: Time) -> String {
    beijing(time).format("%Y-%m-%d %H:%M").to_string()
}

pub fn show_exactly(time: Time) -> String {
    beijing(time).format("%Y-%m-%d %H:%M:%S").to_string()
}

/// As an official document writes a date (GB/T 9704, 7.3.5.4).
pub fn show_on_paper(day: NaiveDate) -> String {
    day.format("%Y年%-m月%-d日").to_string()
}

pub fn waited(since: Time, now: Time) -> String {
    match now - since {
        wait if wait.num_days() > 0 => format!("{} 天", wait.num_days()),
        wait if wait.num_hours() > 0 => format!("{} 小时", wait.num_hours()),
        _ => "不到 1 小时".into(),
    }
}

/// Reads `2026-03-15`, `2026/3/15`, `2026.3.15`, `2026年3月15日` or `20260315`.
pub fn parse_day(typed: &str) -> Checked<NaiveDate> {
    parse_day_since(typed, 2000)
}

/// A birthday, or the day on which a document was issued.
pub fn parse_past_day(typed: &str, today: NaiveDate) -> Checked<NaiveDate> {
    match parse_day_since(typed, 1880)? {
        day if day > today => Err("不能晚于今天".into()),
        day => Ok(day),
    }
}

fn parse_day_since(typed: &str, year: i32) -> Checked<NaiveDate> {
    let folded = text::fold(typed).replace(['/', '.', '年', '月'], "-");
    let folded = folded.trim_end_matches(['日', '号']);
    NaiveDate::parse_from_str(folded, "%Y-%m-%d")
        .ok()
        .or_else(|| NaiveDate::parse_from_str(folded, "%Y%m%d").ok().filter(|_| folded.len() == 8))
        .filter(|day| (year..=2099).contains(&day.year()))
        .ok_or_else(|| "不是有效的日期，请按 2026-03-15 的格式填写".into())
}

/// An end date, which must not be in the past.
pub fn parse_coming_day(typed: &str, now: Time) -> Checked<NaiveDate> {
    match parse_day(typed)? {
        last if last < day(now) => Err("不能早于今天".into()),
        last => Ok(last),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn late_evening_in_utc_is_the_next_day_in_beijing() {
        let time: Time = "2025-12-31T16:30:00Z".parse().unwrap();
        assert_eq!(show(time), "2026-01-01 00:30");
        assert_eq!(start_of(day(time)).to_rfc3339(), "2025-12-31T16:00:00+00:00");
    }

    #[test]
    fn dates_are_read_as_people_write_them() {
        for typed in ["2026-03-15", "2026/3/15", "2026.3.15", "２０２６年3月15日", "20260315"] {
            assert_eq!(parse_day(typed).unwrap().to_string(), "2026-03-15", "{typed}");
        }
        for typed in ["2026-02-30", "3/15/2026", "26-3-15", "2026111", "明天"] {
            assert!(parse_day(typed).is_err(), "{typed}");
        }
    }
}
