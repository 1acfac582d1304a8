//! What can be wrong with a model.

crate::model::rules! {
    BAD_MAGIC = Error "b3d/bad-magic" {
        finds: "The file is empty, or does not start with `BB3D`.",
        effect: "Every loader refuses it.",
        mend: "Export it again as Blitz3D. OpenBVE's text objects and Cesium's .b3dm are other formats.",
    }
    TRUNCATED = Error "b3d/truncated" {
        finds: "The file is shorter than its header, or than its BB3D chunk claims.",
        effect: "Luanti and assimp refuse it, and Irrlicht can hang.",
        mend: "Copy it again in binary mode, or let the export finish. The length must not count the 8-byte header.",
    }
    CHUNK_OVERRUN = Error "b3d/chunk-overrun" {
        finds: "A chunk's length is negative or reaches past its parent, or 1 to 7 bytes are left where a header should be.",
        effect: "Luanti and assimp refuse the file. Blitz3D does not check, and reads on.",
        mend: "Write each length as the size of the chunk's content, without its own 8-byte header.",
    }
    PARTIAL_RECORD = Error "b3d/partial-record" {
        finds: "A chunk ends inside a record, a name or its leading fields.",
        effect: "Blitz3D and Luanti read on into the next chunk.",
        mend: "Make the flags and UV counts match what is written for each record, and size names in bytes.",
    }
    NO_NODE = Error "b3d/no-node" {
        finds: "The file has no NODE chunk.",
        effect: "Blitz3D and assimp fail, and Irrlicht loads nothing.",
        mend: "Select the objects before exporting.",
    }
    VERTEX_LAYOUT = Error "b3d/vertex-layout" {
        finds: "VRTS declares a number of UV sets outside 0 to 8, or a set size outside 0 to 4.",
        effect: "Luanti and assimp refuse the file.",
        mend: "Write the flags, then the number of sets, then their size: usually 1 and 2.",
    }
    BRUSH_LAYOUT = Error "b3d/brush-layout" {
        finds: "BRUS declares a number of textures for each brush outside 0 to 8.",
        effect: "assimp refuses the file, and Blitz3D overruns a buffer.",
        mend: "Write n_texs once, before the first brush, as 8 at most.",
    }
    BRUSH_INDEX_RANGE = Error "b3d/brush-index-range" {
        finds: "A MESH or TRIS names a brush that is neither -1 nor an earlier one.",
        effect: "Luanti refuses the file, and Blitz3D reads out of bounds.",
        mend: "Write BRUS before the nodes and count brushes from 0, or write -1 for none.",
    }
    VERTEX_INDEX_RANGE = Error "b3d/vertex-index-range" {
        finds: "A triangle uses a vertex that its mesh does not have.",
        effect: "Luanti and assimp refuse the file.",
        mend: "Count vertices from 0, and start again in each MESH.",
    }
    BONE_VERTEX_RANGE = Error "b3d/bone-vertex-range" {
        finds: "A weight names a vertex that the bone's mesh does not have, or the bone has no mesh.",
        effect: "Luanti and assimp refuse the file. Blitz3D writes out of bounds.",
        mend: "Nest the bones under their mesh's node, and number vertices as that mesh's VRTS does.",
    }
    TOO_MANY_VERTICES = Error "b3d/too-many-vertices" {
        finds: "One TRIS chunk uses more than 65,536 different vertices.",
        effect: "Blitz3D and Luanti have 16-bit indices, which wrap without a word and scramble the mesh.",
        mend: "Split the mesh into several materials or objects.",
    }
    NON_FINITE = Error "b3d/non-finite" {
        finds: "A node's transform, a vertex position, a key or a weight holds NaN or infinity.",
        effect: "It is loaded unchecked and spreads to all that depends on it, which then vanishes.",
        mend: "Look in the exporter for a division by zero, such as a zero scale or a zero-length bone.",
    }
    VERSION = Warning "b3d/version" {
        finds: "The version is not 1.",
        effect: "Blitz3D refuses anything higher. Luanti and assimp ignore it.",
        mend: "Write 1.",
    }
    TRAILING_BYTES = Warning "b3d/trailing-bytes" {
        finds: "Bytes follow the BB3D chunk.",
        effect: "They are ignored.",
        mend: "Truncate the file when overwriting it, and keep tools from adding a final newline.",
    }
    CHUNK_SLACK = Warning "b3d/chunk-slack" {
        finds: "An ANIM chunk is longer than its 12 bytes.",
        effect: "Blitz3D skips the rest. Luanti takes it for a chunk.",
        mend: "Write only flags, frames and fps.",
    }
    LUANTI_UV_LIMIT = Warning "b3d/luanti-uv-limit" {
        finds: "VRTS has more than 2 UV sets, or sets of 4 components.",
        effect: "Luanti refuses the file. Blitz3D keeps two sets.",
        mend: "Delete the extra UV maps before exporting.",
    }
    TEXTURE_INDEX_RANGE = Warning "b3d/texture-index-range" {
        finds: "A brush names a texture that is neither -1 nor an earlier one.",
        effect: "Luanti loads it. assimp refuses it, and Blitz3D reads out of bounds.",
        mend: "Write TEXS before BRUS, or write -1 for an empty slot.",
    }
    MULTIPLE_ROOTS = Warning "b3d/multiple-roots" {
        finds: "There is more than one top-level NODE.",
        effect: "Blitz3D keeps the last, assimp the first and Luanti all of them.",
        mend: "Put them under one root node.",
    }
    NODE_KIND_CONFLICT = Warning "b3d/node-kind-conflict" {
        finds: "One NODE holds a second MESH or BONE.",
        effect: "Blitz3D keeps the last, and modlib fails.",
        mend: "Give each mesh and bone a node of its own.",
    }
    NO_GEOMETRY = Warning "b3d/no-geometry" {
        finds: "The file has nodes but no triangle.",
        effect: "Nothing is drawn, and assimp refuses a file without TRIS.",
        mend: "Select the mesh as well as its armature when exporting.",
    }
    NON_FINITE_ATTRIBUTE = Warning "b3d/non-finite-attribute" {
        finds: "A normal, colour, UV, texture or brush holds NaN or infinity.",
        effect: "It is loaded unchecked, and shading or texturing breaks there.",
        mend: "Remove faces of zero area, and unwrap the mesh again.",
    }
    ZERO_QUATERNION = Warning "b3d/zero-quaternion" {
        finds: "A rotation has no length.",
        effect: "Blitz3D divides by zero when it normalises it.",
        mend: "Write 1, 0, 0, 0 for no rotation.",
    }
    SINGULAR_BIND = Warning "b3d/singular-bind" {
        finds: "A bone or one of its ancestors has a 0 in the scale of its NODE.",
        effect: "The bind matrix has no inverse, so the bone's vertices collapse or vanish.",
        mend: "Keep the rest pose at a real scale, and hide the part with keys.",
    }
    KEY_ORDER = Warning "b3d/key-order" {
        finds: "A key's frame is not above the previous one in that channel of that node.",
        effect: "Luanti drops the key. Blitz3D sorts the keys and keeps the later of two.",
        mend: "Write each channel's keys once a frame, in rising order.",
    }
    KEY_FRAME_LOW = Warning "b3d/key-frame-low" {
        finds: "A key's frame is below 1.",
        effect: "Blitz3D plays it. Luanti logs an error and moves it to frame 1, and so drops the real key there.",
        mend: "Start the animation at frame 1.",
    }
    KEY_PAST_END = Warning "b3d/key-past-end" {
        finds: "A key lies more than one frame past the length in its ANIM chunk.",
        effect: "Blitz3D never reaches it. Luanti plays it.",
        mend: "Extend the scene's frame range to the last key.",
    }
    KEYS_WITHOUT_ANIM = Warning "b3d/keys-without-anim" {
        finds: "A node has keys, but neither it nor an ancestor has an ANIM chunk.",
        effect: "The model stands still in Blitz3D and assimp. Luanti plays the keys.",
        mend: "Add an ANIM chunk to the root node.",
    }
    TOO_MANY_INFLUENCES = Warning "b3d/too-many-influences" {
        finds: "More than four bones have a weight above zero on one vertex.",
        effect: "Blitz3D and Luanti keep the largest four, and assimp the first four.",
        mend: "Limit each vertex to four weights, then normalise them.",
    }
    UNWEIGHTED_VERTICES = Warning "b3d/unweighted-vertices" {
        finds: "In a mesh with weights, a drawn vertex has none above zero.",
        effect: "It stays behind as the bones move, and stretches its triangles.",
        mend: "Assign every vertex to a bone.",
    }
    NEGATIVE_WEIGHT = Warning "b3d/negative-weight" {
        finds: "A weight is below zero.",
        effect: "Luanti ignores it and Blitz3D uses it, so the two pose differently.",
        mend: "Clamp weights to between 0 and 1.",
    }
    SKINNED_VERTEX_SHARED = Warning "b3d/skinned-vertex-shared" {
        finds: "A weighted vertex is used by two TRIS chunks.",
        effect: "Luanti warns, and moves only the last copy of it.",
        mend: "Duplicate the vertices along the border between materials.",
    }
    DUPLICATE_BONE_NAME = Warning "b3d/duplicate-bone-name" {
        finds: "Two bones share a name, as when Blender exports several objects on one armature.",
        effect: "Luanti's look-up by name finds only one of them.",
        mend: "Join the objects into one mesh, or rename the bones.",
    }
    NAME_ENCODING = Warning "b3d/name-encoding" {
        finds: "The name of a node, brush or texture is not UTF-8.",
        effect: "Engines keep the bytes. The Rust crate `b3d` refuses the file.",
        mend: "Use ASCII names, or write them as UTF-8.",
    }
    TEXTURE_PATH_ABSOLUTE = Warning "b3d/texture-path-absolute" {
        finds: "A texture's name starts with a drive letter, `/` or `\\`.",
        effect: "Blitz3D finds it only if the bare name is in its texture folder. assimp passes the path on as written.",
        mend: "Store the bare file name, and ship the texture beside the model.",
    }
    TEXTURE_PATH_BACKSLASH = Note "b3d/texture-path-backslash" {
        finds: "A texture's relative path holds a backslash.",
        effect: "It works on Windows only.",
        mend: "Use `/`, or the bare file name.",
    }
    UNKNOWN_CHUNK = Note "b3d/unknown-chunk" {
        finds: "A chunk's tag is not one that the specification allows in its parent. SEQS is such a tag.",
        effect: "Loaders skip it, except modlib, which fails.",
        mend: "Nothing, unless it is a known chunk in the wrong parent, or modlib must read the file.",
    }
    SPLIT_KEYS = Note "b3d/split-keys" {
        finds: "One node has several KEYS chunks, usually one a channel.",
        effect: "Blitz3D merges them. As its code reads, Luanti since 5.17 plays only the first.",
        mend: "Write one KEYS chunk with all three channels.",
    }
    ZERO_WEIGHT = Note "b3d/zero-weight" {
        finds: "A weight is 0. Blender lists every vertex under every bone.",
        effect: "It is skipped, and only makes the file larger.",
        mend: "Leave such records out.",
    }
    WEIGHT_SUM = Note "b3d/weight-sum" {
        finds: "The weights of a vertex sum to more than 0.01 away from 1.",
        effect: "Loaders scale them to sum to 1.",
        mend: "Normalise the weights before exporting.",
    }
    NO_NORMALS = Note "b3d/no-normals" {
        finds: "VRTS stores no normals.",
        effect: "Blitz3D and Luanti compute their own.",
        mend: "Export normals if the shading matters.",
    }
    ZERO_NORMAL = Note "b3d/zero-normal" {
        finds: "A normal is 0, 0, 0.",
        effect: "It is loaded as stored, and the vertex gets no light.",
        mend: "Recalculate the normals, and remove faces of zero area.",
    }
    QUATERNION_NOT_UNIT = Note "b3d/quaternion-not-unit" {
        finds: "A rotation's length is more than 0.01 away from 1.",
        effect: "Blitz3D and Luanti normalise it.",
        mend: "Normalise rotations before writing them.",
    }
    DEGENERATE_TRIANGLE = Note "b3d/degenerate-triangle" {
        finds: "A triangle uses one vertex twice.",
        effect: "It draws nothing.",
        mend: "Merge double vertices and delete the faces that collapse.",
    }
}
