//! The demo's made-up citizens, whom anyone may become with one click.

use crate::domain::{Keyed, environment::Environment, keyed_enum};

keyed_enum! {
    DemoCitizen {
        Level1 = "level1" "一级用户",
        Level2 = "level2" "二级用户",
        Level3 = "level3" "三级用户",
        Level4 = "level4" "四级用户",
        Level5 = "level5" "五级用户",
        Company = "company" "法人",
        Agent = "agent" "经办人",
    }
}

impl DemoCitizen {
    pub fn login(self, environment: Environment) -> String {
        format!("{}_{}", if environment == Environment::Test { "test" } else { "demo" }, self.key())
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Level1 => "仅验证邮箱",
            Self::Level2 => "已验证手机",
            Self::Level3 => "已核验证件",
            Self::Level4 => "已刷脸，推荐",
            Self::Level5 => "最高等级",
            Self::Company => "企业账号",
            Self::Agent => "可代表法人办事",
        }
    }
}
