use std::sync::Arc;

/// A column of text. Cells past the last one that was set are empty and cost nothing.
#[derive(Clone, Debug)]
pub(crate) enum Texts {
    Growing(Cells),
    /// Text is most of a catalogue, so copies and large selections share it.
    Shared(Arc<Cells>, Option<Picks>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    text: String,
    /// Where each cell ends, less whole multiples of 4 GiB. Most cells are shorter than a 64-bit offset.
    ends: Vec<u32>,
    /// The first cell to end past each such multiple.
    wraps: Vec<usize>,
}

/// For each row, which of the cells it shows.
type Picks = Arc<[usize]>;

/// Takes the same rows of several columns.
pub(crate) struct Picker<'a> {
    rows: &'a [usize],
    /// The picks that columns had, each with what the rows make of it.
    made: Vec<(Option<Picks>, Picks)>,
}

/// A selection of less than one cell in this many is copied, so that it holds no large column in memory.
const SHARED_FROM: usize = 8;

impl Texts {
    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        match self {
            Self::Growing(cells) => cells.get(index),
            Self::Shared(cells, None) => cells.get(index),
            Self::Shared(cells, Some(picks)) => picks.get(index).map_or("", |&pick| cells.get(pick)),
        }
    }

    /// Sets a cell, which must come after all that were set before.
    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, cell: &str) {
        match self {
            _ if cell.is_empty() => {}
            Self::Growing(cells) => cells.set(index, cell),
            Self::Shared(..) => self.grow(|cells| cells.set(index, cell)),
        }
    }

    /// Sets the cells from `index` on to those of `other`.
    pub(crate) fn append(&mut self, index: usize, other: &Self) {
        self.grow(|cells| match other {
            Self::Growing(more) if more.text.is_empty() => {}
            Self::Growing(more) if u32::try_from(cells.text.len() + more.text.len()).is_ok() => {
                let offset = cells.text.len() as u32;
                cells.ends.resize(index, offset);
                cells.text.push_str(&more.text);
                cells.ends.extend(more.ends.iter().map(|end| end + offset));
            }
            _ => (0..other.len()).for_each(|row| cells.set(index + row, other.get(row))),
        });
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }

    /// Every cell up to the last that was set.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Empties all cells, and keeps their room.
    pub(crate) fn clear(&mut self) {
        self.grow(|Cells { text, ends, wraps }| {
            text.clear();
            ends.clear();
            wraps.clear();
        });
    }

    /// Ends the growth.
    pub(crate) fn share(&mut self) {
        if let Self::Growing(cells) = self {
            *self = Self::Shared(Arc::new(std::mem::take(cells)), None);
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Growing(cells) => cells.ends.len(),
            Self::Shared(cells, picks) => picks.as_ref().map_or(cells.ends.len(), |picks| picks.len()),
        }
    }

    /// Changes the cells, which are first copied if they are shared.
    #[inline(never)]
    fn grow(&mut self, change: impl FnOnce(&mut Cells)) {
        if let Self::Shared(..) = self {
            *self = Self::Growing(self.cells().collect());
        }
        if let Self::Growing(cells) = self {
            change(cells);
        }
    }
}

impl Cells {
    #[inline]
    fn get(&self, index: usize) -> &str {
        if index >= self.ends.len() {
            return "";
        }
        let end = |index: usize| {
            let wraps = self.wraps.iter().filter(|&&first| first <= index).count() as u64;
            (wraps << u32::BITS | u64::from(self.ends[index])) as usize
        };
        &self.text[index.checked_sub(1).map_or(0, end)..end(index)]
    }

    fn set(&mut self, index: usize, cell: &str) {
        if cell.is_empty() {
            return;
        } else if self.ends.len() != index {
            self.ends.resize(index, self.text.len() as u32);
        }
        // Codes of one letter are common, and a call to copy them costs more than they do.
        match *cell.as_bytes() {
            [letter @ ..0x80] => self.text.push(letter.into()),
            _ => self.text.push_str(cell),
        }
        self.ends.push(self.text.len() as u32);
        while self.text.len() as u64 >> u32::BITS > self.wraps.len() as u64 {
            self.wraps.push(index);
        }
    }
}

impl<'a> Picker<'a> {
    pub(crate) fn new(rows: &'a [usize]) -> Self {
        Self { rows, made: Vec::new() }
    }

    pub(crate) fn pick(&mut self, texts: &Texts) -> Texts {
        match texts {
            _ if texts.is_blank() => Texts::default(),
            Texts::Shared(cells, picks) if SHARED_FROM * self.rows.len() >= cells.ends.len() => {
                Texts::Shared(cells.clone(), Some(self.after(picks.as_ref())))
            }
            _ => self.rows.iter().map(|&row| texts.get(row)).collect(),
        }
    }

    fn after(&mut self, old: Option<&Picks>) -> Picks {
        let is_same = |other: &Option<Picks>| other.as_ref().map(Arc::as_ptr) == old.map(Arc::as_ptr);
        if let Some((_, new)) = self.made.iter().find(|(other, _)| is_same(other)) {
            return new.clone();
        }
        let new: Picks = self.rows.iter().map(|&row| old.map_or(row, |old| old[row])).collect();
        self.made.push((old.cloned(), new.clone()));
        new
    }
}

impl Default for Texts {
    fn default() -> Self {
        Self::Growing(Cells::default())
    }
}

impl<T: AsRef<str>> FromIterator<T> for Cells {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        let mut cells = Self::default();
        texts.into_iter().enumerate().for_each(|(index, text)| cells.set(index, text.as_ref()));
        cells
    }
}

impl<T: AsRef<str>> FromIterator<T> for Texts {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        Self::Shared(Arc::new(texts.into_iter().collect()), None)
    }
}
