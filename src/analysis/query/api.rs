//! Documents, nodes and grids as Lua sees them. Nothing is made until it is asked for.

use std::sync::Arc;

use mlua::{IntoLua, IntoLuaMulti, Lua, Table, UserData, UserDataFields, UserDataMethods};

use crate::model::{Bounds, Document, Grid, NodePath, Pos, Trail, Value};

pub struct LuaDocument(pub Arc<Document>);

pub struct LuaNode(pub Trail, Arc<Document>);

pub struct LuaGrid(pub Arc<dyn Grid>, pub LuaNode);

/// A Lua function that gives the next item at each call.
fn iterator<T: IntoLuaMulti>(lua: &Lua, mut items: impl Iterator<Item = T> + 'static) -> mlua::Result<mlua::Function> {
    lua.create_function_mut(move |lua, ()| {
        items.next().map_or_else(|| ().into_lua_multi(lua), |item| item.into_lua_multi(lua))
    })
}

fn point(lua: &Lua, pos: Pos) -> mlua::Result<Table> {
    lua.create_table_from(["x", "y", "z"].into_iter().zip(pos))
}

impl LuaDocument {
    fn node(&self, trail: Trail) -> LuaNode {
        LuaNode(trail, self.0.clone())
    }

    fn grids(&self) -> impl Iterator<Item = LuaGrid> + '_ {
        self.0.subjects().filter_map(|(trail, subject)| Some(LuaGrid(subject.grid()?.clone(), self.node(trail))))
    }
}

impl UserData for LuaDocument {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("format", |_, this| Ok(this.0.format));
        fields.add_field_method_get("size", |_, this| Ok(this.0.file().len()));
        fields.add_field_method_get("counts", |lua, this| {
            lua.create_table_from(this.0.description.counts.iter().copied())
        });
        fields.add_field_method_get("root", |_, this| Ok(this.node(this.0.top())));
        fields.add_field_method_get("grid", |_, this| Ok(this.grids().next()));
        fields.add_field_method_get("grids", |lua, this| lua.create_sequence_from(this.grids()));
        fields.add_field_method_get("problems", |lua, this| {
            let problems = this.0.report.problems().iter().map(|problem| {
                let node = this.node(this.0.covering(&problem.first().span));
                let texts = [
                    ("rule", problem.rule.id.to_owned()),
                    ("severity", problem.rule.severity.to_string()),
                    ("message", problem.first().message.clone()),
                    ("path", node.0.path().to_string()),
                ];
                let table = lua.create_table_from(texts)?;
                table.set("count", problem.count)?;
                table.set("line", problem.first().span.line())?;
                Ok(table)
            });
            problems.collect::<mlua::Result<Vec<_>>>()
        });
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("node", |_, this, path: String| {
            Ok(this.0.find(&NodePath::parse(&path)).ok().map(|trail| this.node(trail)))
        });
        methods.add_method("at", |_, this, (offset, source): (usize, Option<String>)| {
            let source = this.0.source_named(source.as_deref()).filter(|source| offset < source.len());
            Ok(source.map(|source| this.node(this.0.owner_of(source, offset))))
        });
    }
}

impl LuaNode {
    fn moved(&self, trail: Trail) -> Self {
        Self(trail, self.1.clone())
    }
}

impl UserData for LuaNode {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("path", |_, this| Ok(this.0.path().to_string()));
        fields.add_field_method_get("key", |_, this| Ok(this.0.node().key.clone()));
        fields.add_field_method_get("name", |_, this| Ok(this.0.node().name.to_string()));
        fields.add_field_method_get("note", |_, this| Ok(this.0.node().note.clone()));
        fields.add_field_method_get("source", |_, this| Ok(this.0.node().span.source.name().map(str::to_owned)));
        fields.add_field_method_get("offset", |_, this| Ok(this.0.node().span.start));
        fields.add_field_method_get("length", |_, this| Ok(this.0.node().span.len()));
        fields.add_field_method_get("line", |_, this| Ok(this.0.node().span.line()));
        fields.add_field_method_get("child_count", |_, this| Ok(this.0.node().children.len()));
        fields.add_field_method_get("parent", |_, this| Ok(this.0.parent().map(|parent| this.moved(parent.clone()))));
        fields.add_field_method_get("grid", |_, this| {
            Ok(this
                .0
                .subject()
                .and_then(|(trail, subject)| Some(LuaGrid(subject.grid()?.clone(), this.moved(trail.clone())))))
        });
        fields.add_field_method_get("value", |lua, this| match this.0.node().value.clone() {
            Value::None => Ok(mlua::Nil),
            Value::Bool(flag) => flag.into_lua(lua),
            Value::Int(integer) => integer.into_lua(lua),
            Value::Float(float) => float.into_lua(lua),
            Value::Numbers(numbers) => numbers.into_lua(lua),
            Value::Text(text) => text.into_lua(lua),
        });
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method("bytes", |lua, this, ()| lua.create_string(this.0.node().span.bytes()));
        methods.add_method("child", |_, this, key: String| Ok(this.0.child_keyed(&key).map(|child| this.moved(child))));
        methods.add_method("children", |lua, this, ()| {
            let document = this.1.clone();
            iterator(
                lua,
                std::iter::successors(this.0.child(0), |child| child.sibling(1))
                    .map(move |child| Self(child, document.clone())),
            )
        });
        methods.add_method("walk", |lua, this, ()| {
            let (document, depth) = (this.1.clone(), this.0.depth());
            let below =
                std::iter::successors(this.0.child(0), Trail::next).take_while(move |trail| trail.depth() > depth);
            iterator(lua, below.map(move |trail| Self(trail, document.clone())))
        });
    }
}

impl UserData for LuaGrid {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("node", |_, this| Ok(this.1.moved(this.1.0.clone())));
        fields.add_field_method_get("size", |lua, this| point(lua, this.0.bounds().size()));
        fields.add_field_method_get("min", |lua, this| point(lua, this.0.bounds().min));
        fields.add_field_method_get("max", |lua, this| point(lua, this.0.bounds().max));
        fields.add_field_method_get("legend", |lua, this| {
            let entries = this.0.legend().into_iter().map(|entry| {
                let table = lua.create_table_from([("glyph", entry.glyph.to_string()), ("label", entry.label)])?;
                table.set("count", entry.count).map(|()| table)
            });
            entries.collect::<mlua::Result<Vec<_>>>()
        });
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        let pos_of = |(x, y, z): (i32, i32, i32)| [x, y, z].map(i64::from);
        methods.add_method("cell", move |lua, this, coordinates| {
            let pos = pos_of(coordinates);
            let table =
                lua.create_table_from([("glyph", this.0.glyph(pos).to_string()), ("label", this.0.describe(pos))])?;
            table.set("filled", !this.0.cell(pos).is_empty())?;
            table.set("color", this.0.cell(pos).color.map(|color| color.to_string())).map(|()| table)
        });
        methods.add_method("node_at", move |_, this, coordinates| {
            Ok(this.0.span_of(pos_of(coordinates)).map(|span| this.1.moved(this.1.1.covering(&span))))
        });
        methods.add_method("top", |_, this, (east, south): (i32, i32)| Ok(this.0.top(east.into(), south.into())));
        methods.add_method("cells", |lua, this, ()| {
            let grid = this.0.clone();
            let filled =
                grid.regions().into_iter().flat_map(Bounds::cells).filter(move |&pos| !grid.cell(pos).is_empty());
            iterator(lua, filled.map(|[x, y, z]| (x, y, z)))
        });
    }
}
