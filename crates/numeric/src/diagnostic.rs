//! Warnings and errors that name a setting, which each front end spells in its own way.

use std::fmt::{self, Display};

use serde::{Serialize, Serializer};

/// A warning that a result carries: a sentence for people, and a code for scripts.
///
/// Deriving `strum::IntoStaticStr` makes the name of each variant its code.
pub trait Diagnostic: Display + Clone + Into<&'static str> {
    /// A short `snake_case` name, which stays the same from one release to the next.
    fn code(&self) -> &'static str {
        self.clone().into()
    }

    /// The sentence. A warning that names a setting builds it here, and displays it.
    fn message(&self) -> Message {
        self.to_string().into()
    }
}

/// A sentence that keeps the settings it names apart from its words. [`message!`](crate::message) makes one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Words(String),
    Setting(Setting),
}

/// A setting that a [`Message`] names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// Its keyword, such as `min_mag`.
    pub name: String,
    /// The value that the message suggests for it.
    pub value: Option<String>,
}

/// Joins pieces into a [`Message`].
///
/// A piece is a format string, a setting in square brackets, or in round brackets any text or message.
///
/// ```
/// use seismetry_numeric::message;
///
/// let mc = 2.5;
/// let advice = message!("leave out ", [exact], ", or set ", [min_mag = "{mc}"]);
/// assert_eq!(advice.to_string(), "leave out `exact`, or set `min_mag=2.5`");
/// assert_eq!(advice.spelled(|setting| setting.name.to_uppercase()), "leave out EXACT, or set MIN_MAG");
/// ```
#[macro_export]
macro_rules! message {
    (@piece [$name:ident]) => { $crate::Setting { name: stringify!($name).into(), value: None } };
    (@piece [$name:ident = $value:literal]) => {
        $crate::Setting { name: stringify!($name).into(), value: Some(format!($value)) }
    };
    (@piece ($other:expr)) => { $other };
    (@piece $words:literal) => { format!($words) };
    ($($piece:tt),+ $(,)?) => { $crate::Message::default()$(.and($crate::message!(@piece $piece)))+ };
}

impl Message {
    /// The mention of a setting whose keyword is known only when the program runs.
    pub fn setting(name: &str) -> Self {
        Setting { name: name.into(), value: None }.into()
    }

    /// This message, and then another.
    #[must_use]
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The sentence, with each setting as `spell` writes it.
    pub fn spelled(&self, spell: impl Fn(&Setting) -> String) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::Setting(setting) => spell(setting),
        };
        self.0.iter().map(text).collect()
    }
}

impl From<String> for Message {
    fn from(words: String) -> Self {
        Self(vec![Piece::Words(words)])
    }
}

impl From<&str> for Message {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Piece::Setting(setting)])
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Setting::to_string))
    }
}

impl Serialize for Message {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => write!(f, "`{}={value}`", self.name),
            None => write!(f, "`{}`", self.name),
        }
    }
}
