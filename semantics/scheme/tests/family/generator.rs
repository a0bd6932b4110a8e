//! Scheme programs, mostly well typed, that shrink.
//!
//! proptest makes a tree of choices, and any such tree can be read as an expression of any type.
//! So a program stays well formed however its tree is pruned.

use std::fmt;
use std::iter::repeat_n;

use proptest::prelude::*;

use crate::grammar::{CONTROL, GLOBALS, HELPERS, leaves, templates};

/// The text of a program. It is shown as it is.
#[derive(Clone)]
pub struct Text(pub String);

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.0)
    }
}

#[derive(Clone, Debug)]
struct Choices {
    pick: u64,
    /// The choices for each hole of a template. If shrinking turns a flag to `false`, that part
    /// replaces the whole expression.
    parts: Option<Vec<(bool, Choices)>>,
}

fn choices(depth: u32) -> BoxedStrategy<Choices> {
    let pick = any::<u64>().no_shrink();
    if depth == 0 {
        return pick.prop_map(|pick| Choices { pick, parts: None }).boxed();
    }
    let parts = prop::collection::vec((prop::bool::weighted(0.999), choices(depth - 1)), 3);
    let parts = prop::option::weighted([0.4, 0.7, 0.95][depth as usize - 1], parts);
    (pick, parts).prop_map(|(pick, parts)| Choices { pick, parts }).boxed()
}

/// Programs of at most so many definitions, and a last form that looks inside some of them.
pub fn programs(forms: usize) -> impl Strategy<Value = Text> {
    // A form that is dropped leaves a gap, so that the others keep their names.
    let form = prop::option::weighted(0.75, (any::<u64>().no_shrink(), any::<bool>(), choices(3)));
    prop::collection::vec(form, forms).prop_map(|forms| {
        let scope = ["a.first", "p.first"].map(str::to_owned).into();
        let (mut writer, mut looks) = (Writer { scope, ..Writer::default() }, Vec::new());
        for (index, form) in forms.into_iter().enumerate() {
            let Some((mut pick, is_looked_at, choices)) = form else { continue };
            let (of, look) = *take(&mut pick, GLOBALS);
            let name = format!("{of}.{index}");
            writer.text += &format!("(define {name} ");
            writer.expression(of, &choices);
            writer.text += ")\n";
            looks.extend(is_looked_at.then(|| look.replace('@', &name)));
            writer.scope.push(name);
        }
        let body = format!("{}(list {})\n", writer.text, looks.join(" "));
        let used = HELPERS.iter().filter(|(word, _)| body.contains(word));
        Text(used.map(|(_, definition)| format!("{definition}\n")).collect::<String>() + &body)
    })
}

/// Chooses an item by the low digits of a random number, and leaves the rest for later choices.
pub fn take<'a, T>(pick: &mut u64, items: &'a [T]) -> &'a T {
    let index = *pick % items.len() as u64;
    *pick /= items.len() as u64;
    &items[index as usize]
}

#[derive(Default)]
struct Writer {
    text: String,
    scope: Vec<String>,
    names: usize,
}

impl Writer {
    fn variables(&self, of: &str) -> Vec<String> {
        self.scope.iter().filter(|name| of.contains(&name[..1])).cloned().collect()
    }

    fn expression(&mut self, of: char, choices: &Choices) {
        let mut pick = choices.pick;
        let Some(parts) = &choices.parts else { return self.leaf(of, pick) };
        if let Some((_, part)) = parts.iter().find(|(kept, _)| !kept) {
            return self.expression(of, part);
        }
        let all = *take(&mut pick, &[templates(of), templates(of), CONTROL]);
        let weighted = all.iter().flat_map(|&template| repeat_n(template, self.weight(template)));
        let template = *take(&mut pick, &weighted.collect::<Vec<_>>());
        self.fill(template, of, pick, parts);
    }

    /// A template that needs something in scope can seldom be used, so it weighs more where it can.
    fn weight(&self, template: &str) -> usize {
        let mut needs = template.split('{').filter_map(|hole| hole.strip_prefix(['=', '?']));
        match needs.clone().next() {
            None => 1,
            _ if needs.any(|hole| self.variables(&hole[..1]).is_empty()) => 0,
            Some(hole) if hole.starts_with(['h', 'k']) => 8,
            Some(_) => 2,
        }
    }

    fn leaf(&mut self, of: char, mut pick: u64) {
        let fitting = match (of, take(&mut pick, &[true, false])) {
            ('a', true) => "anplvrf".to_owned(),
            _ => of.to_string(),
        };
        let variables = self.variables(&fitting);
        if variables.is_empty() || *take(&mut pick, &[true, false, false]) {
            self.text += *take(&mut pick, leaves(of));
        } else {
            self.text += take(&mut pick, &variables).as_str();
        }
    }

    fn fill(&mut self, template: &str, of: char, mut pick: u64, parts: &[(bool, Choices)]) {
        self.names += 1;
        let (suffix, mut parts) = (self.names, parts.iter().map(|(_, part)| part));
        let mut rest = template;
        while let Some(at) = rest.find(['$', '{']) {
            let (sign, after) = rest[at..].split_at(1);
            self.text += &rest[..at];
            if sign == "$" {
                let length = after.find([' ', ')']).expect("a name ends");
                self.text += &format!("{}{suffix}", &after[..length]);
                rest = &after[length..];
                continue;
            }
            let hole;
            (hole, rest) = after.split_once('}').expect("a hole ends");
            match hole.split_at(1) {
                ("?", _) => {}
                ("=", of) => {
                    let variables = self.variables(of);
                    self.text += take(&mut pick, &variables).as_str();
                }
                (wanted, names) => {
                    let outer = self.scope.len();
                    self.scope.extend(names.split_whitespace().map(|x| format!("{x}{suffix}")));
                    let wanted = wanted.chars().find(|&letter| letter != '*').unwrap_or(of);
                    self.expression(wanted, parts.next().expect("three holes at most"));
                    self.scope.truncate(outer);
                }
            }
        }
        self.text += rest;
    }
}
