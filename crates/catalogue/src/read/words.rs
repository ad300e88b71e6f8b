//! Column names without the accidents of their spelling.

/// A name in lower case, without accents, spaces or punctuation.
pub(crate) fn key(name: &str) -> String {
    if name.is_ascii() {
        return name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    }
    let letters = name.chars().map(narrow).flat_map(char::to_lowercase);
    letters.filter(|&c| c.is_alphanumeric() && c != 'º').map(unaccented).collect()
}

/// The [`key`] of each word of a name. `originTime2` has three, and `UTCHour` two.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let (mut before, mut capitals) = (' ', 0);
    let mut letters = name.chars().map(narrow).peekable();
    while let Some(letter) = letters.next() {
        // Fewer capitals are a symbol, such as MLv.
        let ends_capitals = capitals >= 3 && letters.peek().is_some_and(|next| next.is_lowercase());
        let is_hump = letter.is_uppercase() && (before.is_lowercase() || ends_capitals);
        capitals = if letter.is_uppercase() { capitals + 1 } else { 0 };
        if is_hump || before.is_ascii_digit() != letter.is_ascii_digit() {
            spaced.push(' ');
        }
        spaced.push(letter);
        before = letter;
    }
    spaced.split(|c: char| !c.is_alphanumeric()).map(key).filter(|word| !word.is_empty()).collect()
}

/// East Asian text has a full-width twin of each ASCII character.
fn narrow(letter: char) -> char {
    match letter {
        '！'..='～' => char::from_u32(u32::from(letter) - 0xfee0).unwrap_or(letter),
        other => other,
    }
}

fn unaccented(letter: char) -> char {
    const ACCENTED: &str = "àáâãäåăąèéêëęěìíîïıòóôõöøùúûüñńşśšșçćčğłřțýžżάέήίόύώ";
    const PLAIN: &str = "aaaaaaaaeeeeeeiiiiioooooouuuunnsssscccglrtyzzαεηιουω";
    ACCENTED.chars().zip(PLAIN.chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
}

/// Whether `word` is one of a list.
pub(super) fn lists(list: &str, word: &str) -> bool {
    list.contains(word) && list.split_ascii_whitespace().any(|listed| listed == word)
}
