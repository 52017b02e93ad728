//! Annex C: the items of a person's identity. This one table drives form A, consent, masking and both protocols.

use super::{Keyed, keyed_enum};

keyed_enum! {
    /// The OpenID Connect scope that releases an item.
    Scope {
        OpenId = "openid" "账号标识",
        Profile = "profile" "基本资料",
        Email = "email" "邮箱",
        Phone = "phone" "电话",
        Address = "address" "地址",
        Identity = "identity" "证件与社保",
    }
}

impl Scope {
    /// Those that give anything to a system that is approved for these items.
    pub fn giving(approved: &[Item]) -> Vec<Self> {
        let gives = |scope: &Self| Item::ALWAYS.iter().chain(approved).any(|item| item.scope() == *scope);
        Self::ALL.iter().copied().filter(gives).collect()
    }
}

/// Which characters a page may show. The standard names the fields and leaves this open.
#[derive(Clone, Copy)]
enum Mask {
    Clear,
    /// The first character.
    Start,
    /// The first and the last.
    Ends,
    /// Three digits at the start and two at the end.
    Phone,
    /// The first character and the domain.
    Mail,
    Whole,
}

struct Row {
    level: u8,
    mask: Mask,
    scope: Scope,
    claim: &'static str,
    property: &'static str,
}

macro_rules! items {
    ($($item:ident $key:literal $label:literal $level:literal $mask:ident $scope:ident $claim:literal $property:literal;)+) => {
        keyed_enum! { Item { $($item = $key $label,)+ } }

        impl Item {
            fn row(self) -> Row {
                match self {
                    $(Self::$item => Row {
                        level: $level, mask: Mask::$mask, scope: Scope::$scope, claim: $claim, property: $property,
                    },)+
                }
            }
        }
    };
}

// Key, label, privacy level, mask, scope, OpenID claim, and key in `extproperties` if `userobj` has none.
// Annex C puts the employer at level 2 and Table 2 at 3; the stricter one holds.
items! {
    Name "name" "自然人姓名" 2 Start Profile "name" "";
    Login "login" "自然人登录账号" 2 Ends Profile "preferred_username" "";
    DocumentKind "document_kind" "自然人证件类型" 1 Clear Identity "document_kind" "document_kind";
    DocumentNumber "document_number" "自然人证件编号" 3 Ends Identity "document_number" "";
    DocumentHash "document_hash" "证件散列码" 1 Clear Identity "document_hash" "document_hash";
    Mobile "mobile" "自然人手机号" 2 Phone Phone "phone_number" "";
    Level "level" "自然人实名等级" 1 Clear OpenId "account_level" "account_level";
    DocumentValidFrom "document_valid_from" "证件有效日期" 2 Whole Identity "document_valid_from" "document_valid_from";
    DocumentValidUntil "document_valid_until" "证件失效日期" 2 Whole Identity "document_valid_until" "document_valid_until";
    VerifiedAt "verified_at" "自然人实名核验日期" 1 Clear Identity "verified_on" "";
    SocialSecurityNumber "social_security_number" "社保卡号" 3 Ends Identity "social_security_number" "social_security_number";
    CardIssuer "card_issuer" "发卡地" 2 Whole Identity "card_issuer" "card_issuer";
    Email "email" "用户邮箱" 2 Mail Email "email" "";
    RegisteredAt "registered_at" "注册时间" 2 Whole Profile "registered_at" "";
    Birthday "birthday" "用户生日" 2 Whole Profile "birthdate" "birthday";
    Sex "sex" "用户性别" 1 Clear Profile "gender" "sex";
    Education "education" "用户学历" 2 Whole Profile "education" "education";
    Alipay "alipay" "用户支付宝号" 2 Ends Profile "alipay" "alipay";
    WeChat "wechat" "用户微信号" 2 Ends Profile "wechat" "wechat";
    RegisteredAddress "registered_address" "用户户籍地址" 3 Start Address "registered_address" "registered_address";
    Address "address" "用户居住地址" 3 Start Address "address" "address";
    Employer "employer" "用户工作单位" 3 Start Profile "employer" "employer";
    UserType "user_type" "用户类型" 1 Clear OpenId "user_type" "";
    Ethnicity "ethnicity" "用户民族" 1 Clear Profile "ethnicity" "ethnicity";
    Nationality "nationality" "用户国籍" 1 Clear Profile "nationality" "nationality";
    SecondMobile "second_mobile" "用户第二手机号" 2 Phone Phone "second_mobile" "second_mobile";
    ThirdMobile "third_mobile" "用户第三手机号" 2 Phone Phone "third_mobile" "third_mobile";
}

impl Item {
    /// Every system gets these: it links accounts by login (§7.1.6) and must check the level (§7.3.2).
    pub const ALWAYS: [Self; 3] = [Self::Login, Self::Level, Self::UserType];

    /// What a system can ask for besides.
    pub fn offered() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|item| !Self::ALWAYS.contains(item))
    }

    pub fn level(self) -> u8 {
        self.row().level
    }

    pub fn level_label(self) -> &'static str {
        match self.level() {
            1 => "一级数据",
            2 => "二级数据",
            _ => "三级数据",
        }
    }

    /// The label as it reads on a person's own pages.
    pub fn short_label(self) -> &'static str {
        match self {
            Self::UserType => self.label(),
            _ => self.label().trim_start_matches("自然人").trim_start_matches("用户"),
        }
    }

    pub fn scope(self) -> Scope {
        self.row().scope
    }

    pub fn claim(self) -> &'static str {
        self.row().claim
    }

    pub fn property(self) -> Option<&'static str> {
        Some(self.row().property).filter(|key| !key.is_empty())
    }

    /// The value as a page shows it before a second authentication (§7.3.4).
    pub fn masked(self, value: &str) -> String {
        let length = value.chars().count();
        let start = |count: usize| value.chars().take(count).collect::<String>();
        match self.row().mask {
            Mask::Clear => value.into(),
            Mask::Start if length > 1 => format!("{}**", start(1)),
            Mask::Ends => mask(value),
            Mask::Phone if length >= 11 => {
                format!("{}******{}", start(3), value.chars().skip(length - 2).collect::<String>())
            }
            Mask::Mail => match value.rsplit_once('@') {
                Some((name, domain)) => format!("{}***@{domain}", start(usize::from(name.len() > 2))),
                None => mask(value),
            },
            _ => "****".into(),
        }
    }
}

/// Keeps the first and last character of a value that is long enough to hide the rest.
pub fn mask(value: &str) -> String {
    let last = value.chars().count().saturating_sub(1);
    let shown = |index: usize| last >= 5 && (index == 0 || index == last);
    value.chars().enumerate().map(|(index, c)| if shown(index) { c } else { '*' }).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_table_has_the_items_of_annex_c() {
        let at = |level| Item::ALL.iter().filter(|item| item.level() == level).count();
        assert_eq!((at(1), at(2), at(3)), (8, 14, 5));
    }

    #[test]
    fn each_kind_of_value_has_its_mask() {
        for (item, value, shown) in [
            (Item::DocumentNumber, "44010619200101993X", "4****************X"),
            (Item::Name, "𠮷测", "𠮷**"),
            (Item::Login, "abcd", "****"),
            (Item::Mobile, "19900000004", "199******04"),
            (Item::Email, "name@citizen.example", "n***@citizen.example"),
            (Item::Birthday, "1920-01-01", "****"),
            (Item::Sex, "女", "女"),
        ] {
            assert_eq!(item.masked(value), shown);
        }
    }

    proptest! {
        #![proptest_config(crate::domain::seeded())]

        #[test]
        fn only_level_one_is_shown_whole(value in "[a-z0-9测@]{1,20}") {
            for &item in Item::ALL {
                prop_assert_eq!(item.masked(&value) == value, item.level() == 1, "{:?}", item);
            }
        }
    }
}
