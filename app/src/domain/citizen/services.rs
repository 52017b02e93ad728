//! The outside services, and what their simulator can be made to answer.

use super::Method;
use crate::domain::keyed_enum;

/// The methods that have a gateway.
pub const SERVICES: [Method; 6] = [
    Method::Sms,
    Method::PopulationRegister,
    Method::SocialSecurity,
    Method::Face,
    Method::CardReader,
    Method::BusinessLicence,
];

/// The simulator says "no" to a name with this in it.
pub const MISMATCH: &str = "不符";

keyed_enum! {
    /// What a tester acts out.
    Act {
        Pass = "pass" "模拟：本人通过",
        SomeoneElse = "someone_else" "模拟：换了别人",
        Fail = "fail" "模拟：未通过",
        Cancel = "cancel" "模拟：中途放弃",
    }
}
