//! The design system. `style/` holds its looks.

mod blocks;
mod chart;
mod field;
mod form;
mod icon;
mod listing;
mod navigation;
mod progress;
mod shell;
mod table;

pub use blocks::{
    Card, Copyable, Empty, Notice, PageHead, Tag, Tone, badge, cautions, dotted, facts, file_at, file_link,
    list, moment, result_page, state_tag, system_tags,
};
pub use chart::bars;
pub use field::Filled;
pub use form::{Csrf, PostForm, hidden, post_button, select};
pub use icon::Icon;
pub use listing::{Choices, Listing, choices};
pub use navigation::Section;
pub use progress::{step_bar, timeline};
pub use shell::{Frame, Page, Surroundings, document};
pub use table::{pager, table, unless_empty};
