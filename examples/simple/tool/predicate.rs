//! What a formula can ask about a state.

use monadic_aam::search::Truth;

use crate::language::{Code, Domain, Number, Operator, Threads};

pub enum Predicate {
    /// `name` or `name(3)`: some thread is at this mark, with this argument.
    Mark(usize, Option<Number>),
    /// `{name <= 3}`: a global compares so with an integer.
    Global(usize, Operator, Number),
}

impl Predicate {
    pub fn parse(code: &Code, text: &str) -> Result<Self, String> {
        let is_symbol = |c| "<=>!".contains(c);
        let Some(at) = text.find(is_symbol) else {
            let call = text.strip_suffix(')').and_then(|text| text.split_once('('));
            let name = call.map_or(text, |(name, _)| name);
            let mark = code.marks.iter().position(|mark| mark == name);
            let mark = mark.ok_or(format!("the program has no `mark {name}`"))?;
            return Ok(Predicate::Mark(mark, call.map(|(_, n)| integer(n)).transpose()?));
        };
        let (name, right) = (text[..at].trim(), text[at..].trim_start_matches(is_symbol));
        let symbol = &text[at..text.len() - right.len()];
        let global = code.variables[..code.globals].iter().position(|global| global.name == name);
        Ok(Predicate::Global(
            global.ok_or(format!("the program has no `global {name}`"))?,
            Operator::named(symbol).ok_or(format!("`{symbol}` is no comparison"))?,
            integer(right)?,
        ))
    }

    pub fn holds(&self, threads: &Threads, memory: &[Option<Number>]) -> Truth {
        match *self {
            Predicate::Mark(wanted, argument) => {
                let marks = threads.iter().filter_map(|(_, thread)| thread.mark);
                let here = marks.filter(|&(mark, _)| mark == wanted);
                let answers = here.map(|(_, n)| argument.map_or(Truth::Yes, |a| a.equals(n)));
                answers.fold(Truth::No, |a, b| a | b)
            }
            Predicate::Global(address, operator, n) => {
                let value = memory.get(address).copied().flatten().unwrap_or(Number::ZERO);
                operator.compare(value, n).expect("its symbol is that of a comparison")
            }
        }
    }
}

fn integer(text: &str) -> Result<Number, String> {
    let number = text.trim().parse().ok().and_then(|n| Domain::Exact.number(n));
    number.ok_or(format!("expected an integer, found `{}`", text.trim()))
}
