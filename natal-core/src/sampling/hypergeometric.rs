use super::Stream;

/// Up to here individuals are drawn one by one.
const MOST_SINGLY: f64 = 24.0;

impl Stream {
    /// How many of `marked` are among `drawn` taken from `total` without replacement. All three are whole numbers.
    ///
    /// Keeping each individual with probability `drawn / total` gives a uniform subset of nearly the right size. What is
    /// over or short is the same problem with a sample of about `√drawn`, so a few binomial draws are exact at any scale.
    pub fn hypergeometric(&mut self, total: f64, marked: f64, drawn: f64) -> f64 {
        let marked = marked.min(total);
        let (mut marked, mut plain, mut drawn, mut found) = (marked, total - marked, drawn.min(total), 0.0);
        loop {
            let total = marked + plain;
            if !(marked > 0.0 && drawn > 0.0) {
                return found;
            }
            if plain <= 0.0 || drawn >= total {
                return found + drawn.min(marked);
            }
            if drawn <= MOST_SINGLY {
                return found + self.draw_singly(total, marked, drawn);
            }
            if total - drawn <= MOST_SINGLY {
                return found + marked - self.draw_singly(total, marked, total - drawn);
            }
            let share = drawn / total;
            let (kept_marked, kept_plain) = (self.binomial(marked, share), self.binomial(plain, share));
            if kept_marked + kept_plain > drawn {
                (marked, plain) = (kept_marked, kept_plain);
            } else {
                found += kept_marked;
                drawn -= kept_marked + kept_plain;
                (marked, plain) = (marked - kept_marked, plain - kept_plain);
            }
        }
    }

    fn draw_singly(&mut self, total: f64, marked: f64, drawn: f64) -> f64 {
        (0..drawn as u32)
            .fold(0.0, |found, taken| found + f64::from(self.uniform() * (total - f64::from(taken)) < marked - found))
    }
}
