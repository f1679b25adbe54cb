//! Arithmetic as text, with no more parentheses than it needs.

/// Excel stops at 64 levels, and the caller may add a few.
const MAX_PARENTHESES: usize = 60;

#[derive(Clone, PartialEq)]
pub struct Text {
    pub written: String,
    /// The levels of parentheses in it.
    depth: usize,
    is_sum: bool,
}

impl Text {
    pub fn atom(written: String) -> Self {
        Self { written, depth: 0, is_sum: false }
    }

    /// 1 − self.
    pub fn complement(&self) -> Self {
        let inner = self.clone().into_factor();
        Self { written: format!("1-{}", inner.written), depth: inner.depth, is_sum: true }
    }

    pub fn power(&self, exponent: usize) -> Self {
        if exponent == 1 {
            return self.clone();
        }
        let base = if self.written.contains(['*', '^']) { self.enclosed() } else { self.clone().into_factor() };
        Self { written: format!("{}^{exponent}", base.written), ..base }
    }

    fn into_factor(self) -> Self {
        if self.is_sum { self.enclosed() } else { self }
    }

    fn enclosed(&self) -> Self {
        Self { written: format!("({})", self.written), depth: self.depth + 1, is_sum: false }
    }
}

/// Joins texts, and gives up as soon as the result is too long or too deep.
#[derive(Clone, Copy)]
pub struct Joiner {
    pub max_length: usize,
}

impl Joiner {
    pub fn sum(self, terms: impl IntoIterator<Item = Option<Text>>) -> Option<Text> {
        self.join(terms, '+')
    }

    pub fn product(self, factors: impl IntoIterator<Item = Option<Text>>) -> Option<Text> {
        self.join(factors, '*')
    }

    pub fn fit(self, text: Text) -> Option<Text> {
        (text.written.len() <= self.max_length && text.depth <= MAX_PARENTHESES).then_some(text)
    }

    fn join(self, parts: impl IntoIterator<Item = Option<Text>>, operator: char) -> Option<Text> {
        let is_sum = operator == '+';
        let operand = |text: Text| if is_sum { text } else { text.into_factor() };
        let mut parts = parts.into_iter();
        let first = self.fit(parts.next()??)?;
        parts.try_fold(first, |joined, part| {
            let (mut left, right) = (operand(joined), operand(part?));
            left.written.push(operator);
            left.written.push_str(&right.written);
            self.fit(Text { written: left.written, depth: left.depth.max(right.depth), is_sum })
        })
    }
}
