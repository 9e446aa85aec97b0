//! Curry text that draws random values of types, for `Test.Prop.Sketches`.

use super::inputs::{Family, Obstacle, Writer};
use crate::entities::TypeId;
use crate::session::Session;
use crate::types::{Node, Type};

impl Writer {
    /// An expression for the sampler of a type that has levels. In it, `sN` and `aN` are the sampler and the levels of
    /// each generic variable.
    pub fn sampler(&mut self, session: &mut Session, ty: Type) -> Result<String, Obstacle> {
        let (known, arguments) = (session.known(), session.types.arguments(ty));
        let id = match session.types.node(session.types.head(ty)) {
            Node::Generic(position) => return Ok(format!("s{position}")),
            Node::Constructor(id) => id,
            _ => return Err("there are no inputs for a type of higher kind".into()),
        };
        if let Some(tree) = self.generated_tree(session, ty)? {
            return Ok(format!("(sampleTree {tree})"));
        }
        Ok(match id {
            TypeId::ARROW => format!("(sampleTree (toTree {}))", self.levels(session, ty, Family::Total)?),
            TypeId::LIST => format!("(sampleList {})", self.sampler(session, arguments[0])?),
            _ if id == known.int => "sampleInt".into(),
            _ if id == known.float => "sampleFloat".into(),
            _ if id == known.char => "sampleChar".into(),
            _ => {
                let mut call = self.define_sampler(session, id)?;
                for argument in arguments {
                    let levels = self.levels(session, argument, Family::Total)?;
                    call += &format!(" {} {levels}", self.sampler(session, argument)?);
                }
                format!("({call})")
            }
        })
    }

    fn define_sampler(&mut self, session: &mut Session, id: TypeId) -> Result<String, Obstacle> {
        let name = format!("sample'{}", id.0);
        if !self.is_new(&name) {
            return Ok(name);
        }
        let mut makers = Vec::new();
        for constructor in session[id].constructors.clone() {
            let mut maker = format!("making {}", self.constructor(constructor));
            for &field in session[constructor].fields.clone().iter() {
                maker += &format!(" `from` {}", self.sampler(session, field)?);
            }
            makers.push(maker);
        }
        let each = |pattern: &str| -> String {
            (0..session[id].parameters.len()).map(|position| pattern.replace('#', &position.to_string())).collect()
        };
        let (ty, makers) = (self.ty(session, session[id].ty)?, makers.join(", "));
        self.text += &format!("{name} :: {}Sampler ({ty}{})\n", each("Sampler a# -> Levels a# -> "), each(" a#"));
        let (parameters, forms) = (each(" s#@(~(Sampler form# _)) a#"), each("form# : "));
        self.text += &format!("{name}{parameters} = sampleData \"{}\" ({forms}[]) [{makers}]\n", id.0);
        Ok(name)
    }
}
