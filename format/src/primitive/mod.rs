//! The primitive table: every operation that the library cannot write in Curry.
//!
//! A row is `number Variant "name" (parameters) -> result: Operands, Effect, Access, since VERSION;`. No column has a
//! default, and nothing may be inferred from a number. That is part of the artifact format, so it never gets another meaning.
//! A string operand is a list of characters in ground normal form; the library evaluates it before the call.

mod columns;

pub use columns::{Access, Effect, Operands};

use crate::Rep;

macro_rules! primitives {
    ($($(#[doc = $doc:literal])* $number:literal $variant:ident $name:literal ($($param:ident),*) -> $result:ident:
        $operands:ident, $effect:ident, $access:ident, since $since:literal;)*) => {
        /// An operation of the machine. The library declares it as `prim_NAME external`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub enum Primitive { $($(#[doc = $doc])* $variant = $number,)* }

        impl Primitive {
            /// The whole table.
            pub const ALL: &[Primitive] = &[$(Primitive::$variant),*];

            /// The primitive with this number.
            #[inline(always)]
            pub const fn from_number(number: u16) -> Option<Primitive> {
                match number { $($number => Some(Primitive::$variant),)* _ => None }
            }

            /// The primitive with this name.
            pub fn from_name(name: &str) -> Option<Primitive> {
                match name { $($name => Some(Primitive::$variant),)* _ => None }
            }

            /// The name, without `prim_`.
            pub const fn name(self) -> &'static str {
                match self { $(Primitive::$variant => $name,)* }
            }

            /// What it does, in words.
            pub const fn meaning(self) -> &'static str {
                match self { $(Primitive::$variant => concat!($($doc),*),)* }
            }

            /// What each operand must be.
            pub const fn params(self) -> &'static [Rep] {
                match self { $(Primitive::$variant => &[$(Rep::$param),*],)* }
            }

            /// What the result is. It is in head normal form, so [`Rep::Any`] means that it may be an unbound variable.
            pub const fn result(self) -> Rep {
                match self { $(Primitive::$variant => Rep::$result,)* }
            }

            /// What kind of values it takes.
            pub const fn operands(self) -> Operands {
                match self { $(Primitive::$variant => Operands::$operands,)* }
            }

            /// What it can do, besides giving its result.
            pub const fn effect(self) -> Effect {
                match self { $(Primitive::$variant => Effect::$effect,)* }
            }

            /// What it reaches outside the machine.
            pub const fn access(self) -> Access {
                match self { $(Primitive::$variant => Access::$access,)* }
            }

            /// The first format version that has it.
            pub const fn since(self) -> u32 {
                match self { $(Primitive::$variant => $since,)* }
            }
        }
    };
}

primitives! {
    /// `a + b`.
    0 AddInt "addInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a - b`.
    1 SubInt "subInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a * b`.
    2 MulInt "mulInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// The quotient, rounded down. This and the next three raise an error on a zero divisor.
    3 DivInt "divInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Raises, Machine, since 1;
    /// The remainder of `divInt`.
    4 ModInt "modInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Raises, Machine, since 1;
    /// The quotient, rounded toward zero.
    5 QuotInt "quotInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Raises, Machine, since 1;
    /// The remainder of `quotInt`.
    6 RemInt "remInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Raises, Machine, since 1;
    /// `a == b`.
    7 EqInt "eqInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a < b`.
    8 LtInt "ltInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a <= b`.
    9 LeInt "leInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// The decimal digits, after a minus if the number is negative.
    10 ShowInt "showInt" (Evaluated) -> Evaluated: Numbers, Pure, Machine, since 1;

    /// `a == b`.
    20 EqChar "eqChar" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a < b`.
    21 LtChar "ltChar" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a <= b`.
    22 LeChar "leChar" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// The code of a character.
    23 Ord "ord" (Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// The character with a code, which is clamped to 0..0x10FFFF.
    24 Chr "chr" (Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 1;

    /// A `Float` value from raw bits.
    30 BoxFloat "boxFloat" (Float) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// The raw bits of a `Float` value.
    31 UnboxFloat "unboxFloat" (Evaluated) -> Float: Numbers, Cheap, Machine, since 1;
    /// `a + b`.
    32 AddFloat "addFloat" (Float, Float) -> Float: Numbers, Cheap, Machine, since 1;
    /// `a - b`.
    33 SubFloat "subFloat" (Float, Float) -> Float: Numbers, Cheap, Machine, since 1;
    /// `a * b`.
    34 MulFloat "mulFloat" (Float, Float) -> Float: Numbers, Cheap, Machine, since 1;
    /// `a / b`, as IEEE 754 has it.
    35 DivFloat "divFloat" (Float, Float) -> Float: Numbers, Cheap, Machine, since 1;
    /// The sign flipped.
    36 NegateFloat "negateFloat" (Float) -> Float: Numbers, Cheap, Machine, since 1;
    /// `a == b`.
    37 EqFloat "eqFloat" (Float, Float) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a < b`.
    38 LtFloat "ltFloat" (Float, Float) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// `a <= b`.
    39 LeFloat "leFloat" (Float, Float) -> Evaluated: Numbers, Cheap, Machine, since 1;
    /// The nearest double.
    40 IntToFloat "intToFloat" (Evaluated) -> Float: Numbers, Cheap, Machine, since 1;
    /// Rounds toward zero. This and the next raise an error if the operand is not finite.
    41 TruncateFloat "truncateFloat" (Float) -> Evaluated: Numbers, Raises, Machine, since 1;
    /// Rounds to the nearest integer, and a half away from zero.
    42 RoundFloat "roundFloat" (Float) -> Evaluated: Numbers, Raises, Machine, since 1;
    /// The fewest digits that identify the number, laid out as `show` does, with no parentheses.
    43 ShowFloat "showFloat" (Float) -> Evaluated: Numbers, Pure, Machine, since 1;
    /// The double nearest to a decimal numeral such as `1.5e-3`, or NaN if the string is none.
    44 ReadFloat "readFloat" (Evaluated) -> Float: Data, Pure, Machine, since 1;
    /// The square root.
    45 SqrtFloat "sqrtFloat" (Float) -> Float: Numbers, Cheap, Machine, since 1;
    /// `a ** b`.
    46 PowFloat "powFloat" (Float, Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `exp`.
    47 ExpFloat "expFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `log`.
    48 LogFloat "logFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `sin`.
    49 SinFloat "sinFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `cos`.
    50 CosFloat "cosFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `tan`.
    51 TanFloat "tanFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `asin`.
    52 AsinFloat "asinFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `acos`.
    53 AcosFloat "acosFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `atan`.
    54 AtanFloat "atanFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `sinh`.
    55 SinhFloat "sinhFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `cosh`.
    56 CoshFloat "coshFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `tanh`.
    57 TanhFloat "tanhFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `asinh`.
    58 AsinhFloat "asinhFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `acosh`.
    59 AcoshFloat "acoshFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;
    /// `atanh`.
    60 AtanhFloat "atanhFloat" (Float) -> Float: Numbers, Pure, Machine, since 1;

    /// A new, empty log of terms.
    61 OpenLog "openLog" () -> Evaluated: Data, Logic, Machine, since 2;
    /// `logTerm log term` adds a term until backtracking undoes it, and gives `()`. It does nothing to a log that is
    /// closed, or from outside the running search. Evaluates nothing.
    62 LogTerm "logTerm" (Evaluated, Any) -> Evaluated: Values, Logic, Machine, since 2;
    /// `isLogged log x` tells whether `x` stands for an unbound variable that occurs in a term of the log, as far as the
    /// terms are evaluated. Evaluates nothing.
    63 IsLogged "isLogged" (Evaluated, Any) -> Evaluated: Values, Logic, Machine, since 2;
    /// Empties and closes a log until backtracking undoes it, and gives `True`.
    64 CloseLog "closeLog" (Evaluated) -> Evaluated: Values, Logic, Machine, since 2;

    /// Whether its operand stands for a value, or for an unbound variable of the running search that no thread waits for.
    /// This and the next two evaluate nothing, and may say `False` where finding out would take long.
    65 IsReady "isReady" (Any) -> Evaluated: Values, Inspects, Machine, since 2;
    /// Whether its operand is ready, and in normal form.
    66 IsNormal "isNormal" (Any) -> Evaluated: Values, Inspects, Machine, since 2;
    /// `mayAssign variable part` tells whether `assign` may bind the variable to a term that holds the part.
    67 MayAssign "mayAssign" (Any, Any) -> Evaluated: Values, Inspects, Machine, since 2;
    /// `assign variable term` is `unify`, but may skip the occurs check. The term must consist of new constructors, new
    /// variables, and parts that have just passed `mayAssign`.
    68 Assign "assign" (Any, Any) -> Evaluated: Values, Unifies, Machine, since 2;
    /// Whether a branch that must fail may be left out. It may not where a search order or a tree counts the choices.
    69 MayPrune "mayPrune" () -> Evaluated: Data, Inspects, Machine, since 2;

    /// Evaluates its operand, and tells whether that gives an unbound variable.
    70 IsUnbound "isUnbound" (Any) -> Evaluated: Values, Evaluates, Machine, since 1;
    /// Whether both operands now stand for the same unbound variable. Evaluates nothing.
    71 SameVariable "sameVariable" (Any, Any) -> Evaluated: Values, Logic, Machine, since 1;
    /// Binds the unbound variable that the first operand stands for to the second, which stays unevaluated.
    /// Runs the threads that waited for it, and gives `True`. If the variable is from outside the running search,
    /// waits until it is bound there, and gives `False`.
    72 Bind "bind" (Any, Any) -> Evaluated: Values, Logic, Machine, since 1;
    /// Evaluates its operand in a new thread, and gives `()` as soon as that thread ends or waits.
    73 Spark "spark" (Any) -> Evaluated: Values, Evaluates, Machine, since 1;
    /// The number of fields of a constructor, and 0 for any other value.
    74 FieldCount "fieldCount" (Evaluated) -> Evaluated: Values, Cheap, Machine, since 1;
    /// `field x i` evaluates field `i` of the constructor `x`, counted from 0. For a slice it gives a list of the items.
    75 Field "field" (Evaluated, Evaluated) -> Any: Values, Selects, Machine, since 1;
    /// Whether two values are the same constructor, number or character. Fields play no part.
    76 SameShape "sameShape" (Evaluated, Evaluated) -> Evaluated: Values, Cheap, Machine, since 1;
    /// The same constructor over fresh variables, or the operand itself if it has no fields.
    77 FreshShape "freshShape" (Evaluated) -> Evaluated: Values, Builds, Machine, since 1;
    /// `catch action handler` gives the first result of applying `action` to `()`. If there is none, or an error is
    /// raised, it gives the result of applying `handler` to an `IOError`.
    78 Catch "catch" (Any, Any) -> Any: Values, Catches, Machine, since 1;
    /// Raises an `IOError`, which must be in ground normal form. It never returns.
    79 Raise "raise" (Evaluated) -> Evaluated: Values, Throws, Machine, since 1;

    /// What a value is: 0 for a constructor, 1 an `Int`, 2 a `Char`, 3 a `Float`, 4 a function, 5 a reference, and 6 a slice or a vector.
    80 ShapeKind "shapeKind" (Evaluated) -> Evaluated: Values, Pure, Machine, since 1;
    /// The name of a constructor, with no module, such as `Just`, `:` or `(,)`. Empty for any other value.
    81 ShapeName "shapeName" (Evaluated) -> Evaluated: Values, Pure, Machine, since 1;
    /// A number that orders the constructors of one type as they were declared. 0 for any other value.
    82 ShapeRank "shapeRank" (Evaluated) -> Evaluated: Values, Pure, Machine, since 1;
    /// `findShape module name` gives a list of that constructor over fresh variables, or `[]` if there is none.
    /// A program that can reach it keeps all of its constructors.
    83 FindShape "findShape" (Evaluated, Evaluated) -> Evaluated: Data, Builds, Machine, since 1;
    /// A number that only this unbound variable has, the same at each call. Evaluates nothing.
    84 VariableNumber "variableNumber" (Any) -> Evaluated: Values, Logic, Machine, since 1;
    /// `newSearch mode goal` makes an inner search for the results of applying `goal` to `()`, which must be normal
    /// forms. In mode 0 it asks for each unfinished cell from outside. In mode 1 it runs its own copy of an outside
    /// thunk. Mode 2 does that too, and a branch that needs an outside variable fails. Mode 3 is mode 1 for a tree.
    85 NewSearch "newSearch" (Evaluated, Any) -> Evaluated: Values, Searches, Machine, since 1;
    /// `advance search wanted` runs a search to the answer with this index, or only to its first and no further if the
    /// index is -1. For a tree, `wanted` is a list of turns in normal form, newest first, with `True` for right.
    /// It gives a pair. Its first part is 0 if there is no such answer, 1 if the second part is the answer, and 2 if a
    /// choice is there. With 3 the caller must evaluate the second part and ask again, and with 4 wait for it first.
    86 Advance "advance" (Evaluated, Evaluated) -> Evaluated: Values, Searches, Machine, since 1;
    /// Evaluates its operand. If that is a thunk from outside the running search, it evaluates its own copy.
    87 Adopt "adopt" (Any) -> Any: Values, Searches, Machine, since 1;
    /// Unifies two values from left to right as far as it can with no evaluation and no thread woken, or fails.
    /// Gives a list of the terms that are left to unify, two by two. Evaluates nothing.
    88 Unify "unify" (Any, Any) -> Evaluated: Values, Unifies, Machine, since 1;
    /// A list of what `hostRequest` gives, or `[]` if an argument holds a free variable.
    89 GroundRequest "groundRequest" () -> Evaluated: Data, Io, Machine, since 2;

    /// A new reference with this content.
    90 NewRef "newRef" (Any) -> Evaluated: Values, Keeps, Machine, since 1;
    /// The content of a reference, unevaluated, in `Done`.
    91 ReadRef "readRef" (Evaluated) -> Evaluated: Values, ReadsReference, Machine, since 1;
    /// Replaces the content of a reference until backtracking undoes it, and gives `()`.
    92 WriteRef "writeRef" (Evaluated, Any) -> Evaluated: Values, Keeps, Machine, since 1;
    /// A list of the value that the process keeps under a name, or `[]` if there is none.
    93 ReadGlobal "readGlobal" (Evaluated) -> Evaluated: Data, ReadsGlobal, Machine, since 1;
    /// `writeGlobal name value` keeps a copy of a ground normal form that outlasts backtracking, and gives `()`.
    94 WriteGlobal "writeGlobal" (Evaluated, Evaluated) -> Evaluated: Values, Keeps, Machine, since 1;
    /// Collects the whole heap, and gives `()`.
    95 CollectGarbage "collectGarbage" () -> Evaluated: Data, Io, Machine, since 1;
    /// Figure 0 is the bytes in use on the heap, 1 those on the stack, and 2 the number of collections so far.
    96 MachineFigure "machineFigure" (Evaluated) -> Evaluated: Data, Io, Machine, since 1;
    /// A pair of the name of the function that the embedding program calls, or else `main`, and a list of its arguments.
    /// In an artifact with types, the export's position stands for its name.
    /// A program that can reach this or the next keeps all of its constructors.
    97 HostRequest "hostRequest" () -> Evaluated: Data, Imports, Machine, since 1;
    /// `callHost name arguments` gives the result of the embedding program's function on a list of normal forms.
    98 CallHost "callHost" (Evaluated, Evaluated) -> Any: Values, Imports, Machine, since 1;
    /// `trace event name arguments` writes a line on standard error, and gives `()`. It has the two strings, and then
    /// each item of the list as far as it is evaluated.
    99 Trace "trace" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Io, Machine, since 1;

    /// `putChar handle c` writes a character, and gives `()`. A handle is a number: 0, 1 and 2 are the standard streams.
    100 PutChar "putChar" (Evaluated, Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// The next character from a handle. The end of the input is an error.
    101 GetChar "getChar" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// `openFile path mode` gives a new handle. Mode 0 reads, 1 writes and 2 appends.
    102 OpenFile "openFile" (Evaluated, Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// Flushes and closes a handle, unless it is closed already, and gives `()`.
    103 CloseHandle "closeHandle" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Writes out what a handle has buffered, and gives `()`.
    104 FlushHandle "flushHandle" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// `seekHandle handle origin bytes` gives `()`. Origin 0 is the start, 1 the present place and 2 the end.
    105 SeekHandle "seekHandle" (Evaluated, Evaluated, Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Whether a handle has no more input. Waits until that is known.
    106 IsAtEnd "isAtEnd" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Whether a handle is open for reading. Once asked, it also reads what has been appended to its file since.
    107 IsReadable "isReadable" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Whether a handle is open for writing.
    108 IsWritable "isWritable" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Whether a handle is a terminal.
    109 IsTerminal "isTerminal" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// `waitForInput handles milliseconds` gives the index of a ready handle, or -1. A negative time has no end.
    110 WaitForInput "waitForInput" (Evaluated, Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// The next line from a handle, without its newline. The end of the input is an error.
    111 GetLine "getLine" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Some more text from a handle, paired with whether any may follow. Closes the handle at its end.
    112 GetChunk "getChunk" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Closes a handle after an error. A file that the program has read and was rewriting keeps its old text.
    113 AbandonHandle "abandonHandle" (Evaluated) -> Evaluated: Data, Io, Harmless, since 2;
    /// As `getChunk`, but in place of the text it gives a pair of a block of UTF-8 and the number of its bytes.
    114 GetBlock "getBlock" (Evaluated) -> Evaluated: Data, Io, Harmless, since 2;
    /// `blockByte block i` gives byte `i` of a block, counted from 0.
    115 BlockByte "blockByte" (Evaluated, Evaluated) -> Evaluated: Values, Pure, Machine, since 2;
    /// `observe kind description values` tells the observer of the run about a call, its result, its rule or a branch, and gives its reply.
    /// With no observer that is `()`. Evaluates nothing.
    116 Observe "observe" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Keeps, Machine, since 2;
    /// A bookmark for the present place of a handle.
    117 NewBookmark "newBookmark" (Evaluated) -> Evaluated: Data, Io, Machine, since 2;
    /// As `getBlock`, at a bookmark. In place of whether more may follow, it gives a list of the next bookmark or `[]`.
    /// It reads only once, and gives the same at each later call.
    118 ReadOn "readOn" (Evaluated) -> Evaluated: Values, Io, Harmless, since 2;

    /// The program's arguments.
    120 Arguments "arguments" () -> Evaluated: Data, Io, Harmless, since 1;
    /// The name of the main module.
    121 ProgramName "programName" () -> Evaluated: Data, Io, Harmless, since 1;
    /// The name of this computer.
    122 HostName "hostName" () -> Evaluated: Data, Io, Environment, since 1;
    /// Whether the operating system is Windows.
    123 IsWindows "isWindows" () -> Evaluated: Data, Io, Harmless, since 1;
    /// The value of an environment variable, which is empty if it is not set.
    124 GetVariable "getVariable" (Evaluated) -> Evaluated: Data, Io, Environment, since 1;
    /// `setVariable name value` sets an environment variable, for child processes too, and gives `()`.
    125 SetVariable "setVariable" (Evaluated, Evaluated) -> Evaluated: Data, Io, Environment, since 1;
    /// Removes an environment variable, and gives `()`.
    126 UnsetVariable "unsetVariable" (Evaluated) -> Evaluated: Data, Io, Environment, since 1;
    /// Tadka's major, minor and revision numbers, as a list.
    127 MachineVersion "machineVersion" () -> Evaluated: Data, Io, Harmless, since 1;
    /// The folder that holds the running executable.
    128 InstallDirectory "installDirectory" () -> Evaluated: Data, Io, Files, since 1;

    /// Whether a path names something that exists and is not a folder.
    140 IsFile "isFile" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// Whether a path names a folder.
    141 IsDirectory "isDirectory" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// The bytes in a file.
    142 SizeOfFile "sizeOfFile" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// When a file last changed, in seconds since 1970 UTC.
    143 TimeOfFile "timeOfFile" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// The absolute path of the working folder.
    144 WorkingDirectory "workingDirectory" () -> Evaluated: Data, Io, Files, since 1;
    /// Sets the working folder, and gives `()`.
    145 ChangeDirectory "changeDirectory" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// The sorted names in a folder, with `.` and `..`.
    146 ListDirectory "listDirectory" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// Makes one folder, and gives `()`.
    147 MakeDirectory "makeDirectory" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// Removes an empty folder, and gives `()`.
    148 DeleteDirectory "deleteDirectory" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// Removes a file, and gives `()`.
    149 DeleteFile "deleteFile" (Evaluated) -> Evaluated: Data, Io, Files, since 1;
    /// `renamePath from to` moves a file or a folder, and gives `()`.
    150 RenamePath "renamePath" (Evaluated, Evaluated) -> Evaluated: Data, Io, Files, since 1;

    /// The number of this process.
    160 ProcessId "processId" () -> Evaluated: Data, Io, Processes, since 1;
    /// Runs a shell command on the standard streams, and gives its exit code.
    161 RunCommand "runCommand" (Evaluated) -> Evaluated: Data, Io, Processes, since 1;
    /// Starts a shell command, and gives a list of the handles of its input, output and error.
    162 StartCommand "startCommand" (Evaluated) -> Evaluated: Data, Io, Processes, since 1;
    /// Starts a shell command, and gives one handle that writes its input and reads its output.
    163 ConnectCommand "connectCommand" (Evaluated) -> Evaluated: Data, Io, Processes, since 1;
    /// Ends the process with an exit code. It never returns, and `catch` does not see it.
    164 ExitProcess "exitProcess" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;
    /// Waits, and gives `()`.
    165 SleepSeconds "sleepSeconds" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;

    /// The milliseconds of processor time that the process has used.
    170 ProcessorTime "processorTime" () -> Evaluated: Data, Io, Harmless, since 1;
    /// The milliseconds since the program started.
    171 ElapsedTime "elapsedTime" () -> Evaluated: Data, Io, Harmless, since 1;
    /// The whole seconds since 1970 UTC.
    172 ClockTime "clockTime" () -> Evaluated: Data, Io, Harmless, since 1;
    /// How many seconds local time is ahead of UTC at a clock time.
    173 ZoneOffset "zoneOffset" (Evaluated) -> Evaluated: Data, Io, Harmless, since 1;

    /// Whether a value has no fields, or is marked as a normal form.
    180 IsMarked "isMarked" (Evaluated) -> Evaluated: Values, Pure, Machine, since 2;
    /// Marks the parts of a value that are in normal form, up to the first that is not, and tells whether the whole is.
    181 MarkNormal "markNormal" (Evaluated) -> Evaluated: Values, Pure, Machine, since 2;
    /// Whether the run is an `IO` action whose outermost searches are divided among threads or shards.
    182 IsDivided "isDivided" () -> Evaluated: Data, Pure, Machine, since 2;

    /// The number of items of a slice or a buffer.
    190 Length "length" (Evaluated) -> Evaluated: Values, Cheap, Machine, since 2;
    /// `subslice slice from to` gives those items whose index is at least `from` and below `to`, with no copy.
    191 Subslice "subslice" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Cheap, Machine, since 2;
    /// The same for a slice of lazy values.
    192 SubValues "subValues" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Holds, Machine, since 2;
    /// `itemValue slice i` gives an item of a slice of lazy values, unevaluated, in `Done`. Its instruction leaves that box out.
    193 ItemValue "itemValue" (Evaluated, Evaluated) -> Any: Values, Holds, Machine, since 2;
    /// An item of a slice of integers, or the code of one of a slice of characters.
    194 ItemInt "itemInt" (Evaluated, Evaluated) -> Evaluated: Values, Raises, Machine, since 2;
    /// A byte of a text or a byte string, or 0 or 1 for an item of a slice of truth values.
    195 ItemByte "itemByte" (Evaluated, Evaluated) -> Evaluated: Values, Raises, Machine, since 2;
    /// An item of a slice of floats.
    196 ItemFloat "itemFloat" (Evaluated, Evaluated) -> Float: Values, Raises, Machine, since 2;
    /// `packItems sort list` gives a slice of the evaluated items of a list, last to first. The sorts are 0 for lazy values,
    /// 1 integers, 2 characters, 3 truth values, 4 floats, 5 bytes, and 6 a text, which has the UTF-8 of characters.
    197 PackItems "packItems" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// The same for lazy values. Only the cells of the list are evaluated.
    198 PackValues "packValues" (Evaluated) -> Evaluated: Values, Holds, Machine, since 2;
    /// `joinItems sort slices` copies a list of slices into one, last to first.
    199 JoinItems "joinItems" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// The same for lazy values.
    200 JoinValues "joinValues" (Evaluated) -> Evaluated: Values, Holds, Machine, since 2;
    /// `repeatItems times slice` gives the items so many times over.
    201 RepeatItems "repeatItems" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// `withSort sort slice` gives the same items as another sort that is stored in the same way, with no copy.
    202 WithSort "withSort" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// -1, 0 or 1 for two slices of bytes, in the order of a dictionary.
    203 CompareBytes "compareBytes" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// `findBytes needle haystack` gives the index at which one slice of bytes first occurs in another, or -1.
    /// A small integer stands for a needle of its lowest byte.
    204 FindBytes "findBytes" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// The same for where a slice last occurs.
    205 FindLastBytes "findLastBytes" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// The index of the first byte of a slice that is no part of valid UTF-8, or -1.
    206 FirstInvalidByte "firstInvalidByte" (Evaluated) -> Evaluated: Values, Scans, Machine, since 2;
    /// `convertText mode bytes` gives a text with U+FFFD for what is not UTF-8: in lower case for mode 1, and in upper case for 2.
    207 ConvertText "convertText" (Evaluated, Evaluated) -> Evaluated: Values, Scans, Machine, since 2;

    /// `newBuffer sort length item` gives a buffer of so many equal items. The item is as a write takes it, but a float has its box.
    210 NewBuffer "newBuffer" (Evaluated, Evaluated, Any) -> Evaluated: Values, Keeps, Machine, since 2;
    /// `viewBuffer buffer from to` gives a buffer that shares those items whose index is at least `from` and below `to`.
    211 ViewBuffer "viewBuffer" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Pure, Machine, since 2;
    /// `fillBuffer buffer item` replaces all items, and gives `()`. Backtracking undoes this and every other write to a buffer.
    212 FillBuffer "fillBuffer" (Evaluated, Any) -> Evaluated: Values, Keeps, Machine, since 2;
    /// `copyItems buffer source` replaces the first items by those of a slice or a buffer, and gives `()`.
    213 CopyItems "copyItems" (Evaluated, Evaluated) -> Evaluated: Values, Keeps, Machine, since 2;
    /// `freeze sort buffer` gives a slice with a copy of the items.
    214 Freeze "freeze" (Evaluated, Evaluated) -> Evaluated: Values, ReadsReference, Machine, since 2;
    /// As `itemValue`, for a buffer.
    215 GetValue "getValue" (Evaluated, Evaluated) -> Any: Values, ReadsReference, Machine, since 2;
    /// As `itemInt`, for a buffer.
    216 GetInt "getInt" (Evaluated, Evaluated) -> Evaluated: Values, Mutates, Machine, since 2;
    /// As `itemByte`, for a buffer.
    217 GetByte "getByte" (Evaluated, Evaluated) -> Evaluated: Values, Mutates, Machine, since 2;
    /// As `itemFloat`, for a buffer.
    218 GetFloat "getFloat" (Evaluated, Evaluated) -> Float: Values, Mutates, Machine, since 2;
    /// `setValue buffer i item` replaces an item of a buffer of lazy values, and gives `()`.
    219 SetValue "setValue" (Evaluated, Evaluated, Any) -> Evaluated: Values, Keeps, Machine, since 2;
    /// The same for integers.
    220 SetInt "setInt" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Mutates, Machine, since 2;
    /// The same for bytes, with the lowest byte of an integer.
    221 SetByte "setByte" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Mutates, Machine, since 2;
    /// The same for floats.
    222 SetFloat "setFloat" (Evaluated, Evaluated, Float) -> Evaluated: Values, Mutates, Machine, since 2;
    /// `claimEntry index keys key fresh` gives the position of a ground normal form in a buffer of keys, by way of a hash index: a
    /// buffer of integers that start as 0. If the key is not there, it gives `fresh`, and enters that unless it is negative.
    223 ClaimEntry "claimEntry" (Evaluated, Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Mutates, Machine, since 2;
    /// `growIndex index length` gives a longer hash index with the same entries.
    224 GrowIndex "growIndex" (Evaluated, Evaluated) -> Evaluated: Values, Mutates, Machine, since 2;

    /// The bits that both integers have. This and the next four take an integer as two's complement with no bound.
    230 AndInt "andInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 2;
    /// The bits that either has.
    231 OrInt "orInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 2;
    /// The bits that just one has.
    232 XorInt "xorInt" (Evaluated, Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 2;
    /// `a * 2 ^ b`. This and the next raise an error if `b` is negative.
    233 ShiftLeft "shiftLeft" (Evaluated, Evaluated) -> Evaluated: Numbers, Raises, Machine, since 2;
    /// `div a (2 ^ b)`.
    234 ShiftRight "shiftRight" (Evaluated, Evaluated) -> Evaluated: Numbers, Raises, Machine, since 2;
    /// The number of ones in the magnitude of an integer.
    235 CountOnes "countOnes" (Evaluated) -> Evaluated: Numbers, Cheap, Machine, since 2;

    /// `getBytes handle isText least most` gives a slice of bytes from a handle. It has fewer than the least only at the end of the
    /// input. A byte-order mark at the start of a file is dropped if `isText`.
    240 GetBytes "getBytes" (Evaluated, Evaluated, Evaluated, Evaluated) -> Evaluated: Data, Io, Harmless, since 2;
    /// `getByteLine handle isText` gives the bytes up to the next newline, with that. There are none only at the end of the input.
    241 GetByteLine "getByteLine" (Evaluated, Evaluated) -> Evaluated: Data, Io, Harmless, since 2;
    /// `putBytes handle slice` writes the bytes, and gives `()`.
    242 PutBytes "putBytes" (Evaluated, Evaluated) -> Evaluated: Values, Io, Harmless, since 2;
    /// Makes each character that a handle reads or writes one byte, and gives `()`.
    243 MakeBinary "makeBinary" (Evaluated) -> Evaluated: Data, Io, Harmless, since 2;

    /// `listen host port` gives a pair of the port and the number of a new socket. An empty host stands for all addresses, and
    /// port 0 for any that is free.
    250 Listen "listen" (Evaluated, Evaluated) -> Evaluated: Data, Io, Network, since 2;
    /// `accept socket milliseconds` gives a list of a pair of a client's address and a handle, or `[]`. A negative time has no end.
    251 Accept "accept" (Evaluated, Evaluated) -> Evaluated: Data, Io, Network, since 2;
    /// Closes a socket, unless it is closed already, and gives `()`.
    252 CloseSocket "closeSocket" (Evaluated) -> Evaluated: Data, Io, Network, since 2;
    /// `connect host port` gives a handle that reads and writes a TCP connection.
    253 Connect "connect" (Evaluated, Evaluated) -> Evaluated: Data, Io, Network, since 2;

    /// `constrainIntegers hook kind numbers values` posts a constraint on a list of integers and variables, or fails. Kind 0 keeps
    /// them between two numbers; 1 makes the first the second plus a number; 2 makes the first 1 or 0 as the weighted sum of the others
    /// is equal to, unequal to, at most or above a constant, with the numbers 0 to 3 for that, the constant, and the weights;
    /// 3 makes the first the product of the others; 4 and 5 make all differ, 5 by matching; 6 makes the first count the others that
    /// equal a number; 7 takes an index, an item and a list; 8 takes the rows of a table as its numbers; and 9 takes a capacity
    /// and each task's start, duration and use.
    /// From then on a binding of such a variable applies `hook` to its link and its value, in a new thread.
    /// It gives a pair of a reply and a list. With 0 the caller must unify the items, two by two. With 3 it must evaluate the one
    /// item and ask again, and with 4 wait for it first.
    260 ConstrainIntegers "constrainIntegers" (Evaluated, Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Constrains, Machine, since 2;
    /// The same for floats. Kinds 0 to 4 make the sum of the values, weighted by the numbers, zero, positive, not negative, not zero,
    /// and least. Kind 5 makes the first the product of the others.
    261 ConstrainReals "constrainReals" (Evaluated, Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Constrains, Machine, since 2;
    /// `tellBinding link value` tells the solver of a binding, and replies as `constrainIntegers` does.
    262 TellBinding "tellBinding" (Evaluated, Any) -> Evaluated: Values, Constrains, Machine, since 2;
    /// `startLabelling hook options values` replies in the same way, but with 0 its one item is the number of a new labelling.
    /// The options are the selection (leftmost, fewest values, most constraints, least minimum, greatest maximum, random) and its
    /// seed, the order (up, down, random) and its seed, the split (step, enumerate, bisect), -1 to minimize or 1 to maximize, and
    /// whether to count choices. The values are the objective, that count, and the variables.
    263 StartLabelling "startLabelling" (Evaluated, Evaluated, Evaluated) -> Evaluated: Values, Constrains, Machine, since 2;
    /// `label labelling step` looks for the next decision, after taking the left side of the last for step 1, or its right for 2.
    /// The reply is 0 at a solution, 2 at a decision, and 1 if the caller must unify the items and ask again with step 0.
    /// With an objective it keeps each solution and fails. Step 3 then takes the best one, and step 4 only its cost.
    264 Label "label" (Evaluated, Evaluated) -> Evaluated: Values, Constrains, Machine, since 2;
}
