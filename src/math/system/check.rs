//! Finds the functions that cannot be computed.

use super::Condition;

/// How many functions a chain may hold, each defined by the next.
pub const MAX_CHAIN: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "`DependsOnBroken` says it best")]
pub enum Broken {
    Unparsed,
    /// It names itself, directly or not.
    Circular,
    /// It is the first function past [`MAX_CHAIN`] in a chain.
    TooDeep,
    DependsOnBroken,
}

/// Gives a verdict for each function. `None` stands for one that did not parse.
pub fn check(functions: &[Option<Condition>]) -> Vec<Result<(), Broken>> {
    let named: Vec<Vec<usize>> =
        functions.iter().map(|function| function.as_ref().map(Condition::functions).unwrap_or_default()).collect();
    let mut depths = vec![Err(Broken::Circular); functions.len()];
    for group in mutually_dependent(&named) {
        let [function] = group[..] else { continue };
        if named[function].contains(&function) {
            continue;
        }
        let below =
            named[function].iter().try_fold(0, |deepest: usize, &other| Some(deepest.max((*depths.get(other)?).ok()?)));
        depths[function] = match below {
            _ if functions[function].is_none() => Err(Broken::Unparsed),
            None => Err(Broken::DependsOnBroken),
            Some(MAX_CHAIN..) => Err(Broken::TooDeep),
            Some(depth) => Ok(depth + 1),
        };
    }
    depths.into_iter().map(|depth| depth.map(drop)).collect()
}

/// The strongly connected components, each after those that it names (Kosaraju).
fn mutually_dependent(named: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); named.len()];
    for (function, others) in named.iter().enumerate() {
        others.iter().filter(|&&other| other < named.len()).for_each(|&other| users[other].push(function));
    }
    let mut seen = vec![false; named.len()];
    let order: Vec<usize> =
        (0..named.len()).flat_map(|start| post_order(start, &mut seen, |function| users[function].clone())).collect();
    seen.fill(false);
    order.into_iter().rev().map(|start| post_order(start, &mut seen, |function| named[function].clone())).collect()
}

/// What `start` leads to and is not yet `seen`, each after its successors. It keeps its own stack, for long chains.
pub(super) fn post_order(start: usize, seen: &mut [bool], successors: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let mut order = Vec::new();
    let mut pending = vec![(start, false)];
    while let Some((node, finished)) = pending.pop() {
        if finished {
            order.push(node);
        } else if seen.get(node) == Some(&false) {
            seen[node] = true;
            pending.push((node, true));
            pending.extend(successors(node).into_iter().rev().map(|next| (next, false)));
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::Broken::*;
    use super::*;
    use crate::math::system::testing::condition;

    #[test]
    fn each_fault_is_told_from_its_consequences() {
        let cases = [
            ("F2*F9", Ok(())),
            ("E1", Ok(())),
            ("F3", Err(Circular)),
            ("F5*F2", Err(Circular)),
            ("~F4+F6", Err(Circular)),
            ("F3", Err(DependsOnBroken)),
            ("", Err(Unparsed)),
            ("F7+E1", Err(DependsOnBroken)),
            ("F2", Ok(())),
            ("F99", Err(DependsOnBroken)),
        ];
        let functions = cases.map(|(text, _)| (!text.is_empty()).then(|| condition(text)));
        assert_eq!(check(&functions), cases.map(|(_, verdict)| verdict));
    }

    #[test]
    fn a_long_chain_breaks_at_one_function() {
        let mut functions: Vec<_> = (1..20_000).map(|next| Some(Condition::Function(next))).collect();
        functions.push(Some(Condition::Unit(0)));
        let verdicts = check(&functions);
        assert_eq!(verdicts[20_000 - MAX_CHAIN - 2..][..3], [Err(DependsOnBroken), Err(TooDeep), Ok(())]);
        functions[19_999] = Some(Condition::Function(0));
        assert!(check(&functions).iter().all(|verdict| *verdict == Err(Circular)));
    }
}
