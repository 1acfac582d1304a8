//! What can be wrong with a map.

crate::model::rules! {
    TRUNCATED = Error "vxl/truncated" {
        finds: "The data ends inside a column, a span or the Voxlap header.",
        effect: "piqueserver reads past the end and crashes. OpenSpades and libvxl refuse the map.",
        mend: "Copy or export the map again. If the file is whole, an earlier span has a wrong length: look for the last column that makes sense.",
    }
    COLUMN_COUNT = Error "vxl/column-count" {
        finds: "The data ends between two columns, with too few of them for the map's side.",
        effect: "piqueserver crashes. libvxl guesses a smaller side and shears the map.",
        mend: "Write all 512×512 columns, empty ones too. For another size, pass --map-side.",
    }
    NEGATIVE_RUN = Error "vxl/negative-run" {
        finds: "A span's top run ends before it starts: E is less than S-1.",
        effect: "In a last span the reader steps backwards or stands still: piqueserver loads garbage and libvxl hangs.",
        mend: "Write E as the last z of the run, or as S-1 for an empty one. Check that S and E are not swapped.",
    }
    TOP_RUN_UNDERFLOW = Error "vxl/top-run-underflow" {
        finds: "An empty top run at z=0 was stored as S=0, E=255. The map reads cleanly once that is allowed for.",
        effect: "piqueserver skips 1,024 bytes at each such span and crashes, and libvxl fails. OpenSpades reads it as meant.",
        mend: "Count every solid voxel at z=0 as exposed and give it a colour. The specification's sample writer lacks this rule.",
    }
    SPAN_TOO_SHORT = Error "vxl/span-too-short" {
        finds: "N leaves less room than the span's header and top colours take.",
        effect: "The next header is read as a colour. piqueserver misplaces the air that follows, and BattleSpades refuses the map.",
        mend: "Write N as 1 + top colours + bottom colours: it counts the header.",
    }
    AIR_ORDER = Error "vxl/air-order" {
        finds: "A span's air starts below its own top run: A is greater than S.",
        effect: "The air vanishes, and the previous span's bottom colours land at or below this top run.",
        mend: "Write A as the first z of the air above S, or as S when there is none.",
    }
    RUN_OVERLAP = Error "vxl/run-overlap" {
        finds: "A span's air, or the bottom colours just above it, reach into the previous span's top run.",
        effect: "Colours overwrite each other or lie in the air. libvxl keeps both copies.",
        mend: "Store each voxel once: a voxel with air above and below it belongs to the top run only.",
    }
    Z_OUT_OF_RANGE = Error "vxl/z-out-of-range" {
        finds: "A top run ends below the map's last layer, which is z=63 in a classic map.",
        effect: "Those voxels are lost. piqueserver and libvxl can write outside the column, and tools that guess the size double the depth.",
        mend: "Clamp heights to the map. If it really is deeper, pass --map-depth.",
    }
    WESTWOOD = Error "vxl/westwood" {
        finds: "The file starts with `Voxel Animation`: it is a unit model of Tiberian Sun or Red Alert 2.",
        effect: "piqueserver crashes on it, and goxel is reported to.",
        mend: "Convert it with a voxel editor such as vengi, choosing the Ace of Spades format.",
    }
    VOXLAP_SIZE = Error "vxl/voxlap-size" {
        finds: "The two sizes in a Voxlap header differ, or lie outside 1 to 4096.",
        effect: "Voxlap and vengi refuse the map.",
        mend: "Write the same side twice. Stock Voxlap needs 1024.",
    }
    BAD_COMPRESSION = Error "vxl/bad-compression" {
        finds: "The file starts as gzip or zlib data, but does not inflate.",
        effect: "A client that is sent this stream loads no map.",
        mend: "Download or capture it again, in binary mode.",
    }
    COMPRESSED_AS_RAW = Error "vxl/compressed-as-raw" {
        finds: "The file is compressed, but its name ends in .vxl.",
        effect: "No loader inflates a file on disk. piqueserver reads it as columns and crashes.",
        mend: "Inflate it: `voxscope extract FILE / -o map.vxl`.",
    }
    NONSTANDARD_SIZE = Warning "vxl/nonstandard-size" {
        finds: "A map without a header has a side other than 512.",
        effect: "libvxl and BattleSpades load it. piqueserver crashes.",
        mend: "Pad the map to 512×512 for a classic server.",
    }
    DEEP_MAP = Warning "vxl/deep-map" {
        finds: "At least 1% of the columns reach below z=63, as in the retail game's maps.",
        effect: "libvxl and BattleSpades load it. piqueserver crashes.",
        mend: "Cut or scale the map to 64 layers for a classic server.",
    }
    VOXLAP_HEADER = Warning "vxl/voxlap-header" {
        finds: "The file starts with Voxlap's 108-byte header.",
        effect: "Voxlap and vengi load it. piqueserver crashes.",
        mend: "For Ace of Spades, convert it to 512×512×64 with no header.",
    }
    TRAILING_BYTES = Warning "vxl/trailing-bytes" {
        finds: "Bytes follow the last column.",
        effect: "Most loaders ignore them. The specification's reader asserts, and BattleSpades refuses the map.",
        mend: "Truncate the file when overwriting it, and write exactly side×side columns.",
    }
    FIRST_AIR_START = Warning "vxl/first-air-start" {
        finds: "A column's first span has an A other than 0.",
        effect: "Most loaders ignore it. libvxl leaves everything above A solid.",
        mend: "Write 0 there.",
    }
    OPEN_FLOOR = Warning "vxl/open-floor" {
        finds: "A column of a 64-deep map has air at z=63.",
        effect: "The map loads with a hole in the water. piqueserver gives an empty column's ground height as 0.",
        mend: "Make z=63 solid everywhere. A whole empty edge means that the export is shifted by one column.",
    }
    EXPOSED_UNCOLORED = Warning "vxl/exposed-uncolored" {
        finds: "A solid voxel touches air, or lies at z=0, and has no colour entry. Slices show it as `!`.",
        effect: "piqueserver, OpenSpades and libvxl paint it brown (#674028). BetterSpades can leave a hole.",
        mend: "Test all six neighbours when deciding which voxels get colours, not only the one above.",
    }
    HIDDEN_COLORED = Note "vxl/hidden-colored" {
        finds: "A voxel has a colour entry but touches no air. Slices show it as `h`.",
        effect: "Harmless. It wastes four bytes, and piqueserver drops it on saving.",
        mend: "Write colours for exposed voxels only.",
    }
    ZERO_ALPHA = Note "vxl/zero-alpha" {
        finds: "A colour entry's fourth byte is 0.",
        effect: "By Voxlap's rule that byte is brightness, so the voxel is black. OpenSpades ignores it.",
        mend: "Write 0x80, which leaves the colour as it is.",
    }
    COMPRESSED = Note "vxl/compressed" {
        finds: "The map is gzip or zlib data, under a name that says so.",
        effect: "A game cannot use it as it is.",
        mend: "Inflate it: `voxscope extract FILE / -o map.vxl`.",
    }
}
