//! A 更正 volume: how a closed record is put right without rewriting it.

use super::{records::Archive, role::Role};

pub const CORRECTORS: &[Role] = &[Role::Administrator, Role::Operator];

/// Ends the number of such a volume.
pub const SUFFIX: &str = "-更正";

impl Archive {
    pub fn is_correction(&self) -> bool {
        self.number.ends_with(SUFFIX)
    }
}
