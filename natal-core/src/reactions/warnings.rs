//! Keys that are valid and have no effect.

use super::Model;
use super::spec::{self, Boundary, Formula};
use crate::input::{OneOrMany, Problem, unread_parameters};

impl Model {
    /// A problem for each such key. A compiled network may read any parameter.
    pub fn idle_keys(&self, is_compiled: bool) -> Vec<Problem> {
        let mut idle = Vec::new();
        for (position, species) in self.spec.species.iter().enumerate() {
            let found = self.idle_motion(species).chain(self.idle_inheritance(species));
            idle.extend(found.map(|problem| problem.under(position).under("species")));
        }
        idle.extend(self.reactions.nowhere(&self.names, &self.grid).into_iter().map(|position| {
            Problem::at(format!("reaction.{position}.where"), "this holds in no cell, so the reaction never fires")
        }));
        for (position, event) in self.events.iter().enumerate() {
            if event.never_holds(&self.names, self.until()) {
                let message = format!("this event never fires: this is false from time 0 to {}", self.until());
                idle.push(Problem::at(format!("event.{position}.when"), message));
            }
        }
        if self.spec.record.unwrap && !self.grid.boundary.contains(&Boundary::Periodic) {
            idle.push(Problem::misplaced("record.unwrap", "there is nothing to unwrap, since no edge is periodic"));
        }
        if !is_compiled {
            idle.extend(unread_parameters(&self.document));
        }
        idle
    }

    fn idle_motion(&self, species: &spec::Species) -> impl Iterator<Item = Problem> {
        let keys =
            [("diffusion", species.diffusion.as_ref().map(OneOrMany::as_slice)), ("drift", species.drift.as_deref())];
        keys.into_iter().filter_map(|(key, given)| match given? {
            _ if self.grid.cells() == 1 => Some(Problem::misplaced(key, "nothing moves, since there is only one cell")),
            [_] => None,
            pair => {
                let axis = (0..2).find(|&axis| self.grid.size[axis] == 1 && pair[axis] != Formula::Number(0.0))?;
                let message = format!("nothing moves along {}, since the lattice is one cell across", ["x", "y"][axis]);
                Some(Problem::at(format!("{key}.{axis}"), message))
            }
        })
    }

    fn idle_inheritance(&self, species: &spec::Species) -> Option<Problem> {
        let position = species.attribute.iter().position(|attribute| attribute.inherit.is_some())?;
        let which = self.find_species(&species.name).ok()?;
        let breeds = self.reactions.list.iter().any(|reaction| {
            reaction.changes.iter().any(|&(changed, change)| changed == which && change > 0.0)
                && reaction.equation.reactants.iter().any(|&(reactant, _)| reactant == which)
        });
        let message = format!("nobody has a parent, since no reaction is like `{0} -> 2 {0}`", species.name);
        (!breeds).then(|| Problem::misplaced(format!("attribute.{position}.inherit"), message))
    }
}
