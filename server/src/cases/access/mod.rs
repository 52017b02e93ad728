//! How staff get in and stay in, beyond their password (GB/T 22239 8.1.4.1 and 8.1.4.2).

pub mod codes;
pub mod keeping;
pub mod sessions;
pub mod steps;

use super::DOUBLE_CLICK;
use app::domain::{Keyed, access::Block};

pub fn why_blocked(block: Block) -> String {
    format!("这个账号已停用（{}）。请联系管理方启用。", block.label())
}
