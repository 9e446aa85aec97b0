//! The primitive table: every operation that the library cannot write in Curry.
//!
//! A row's number is part of the artifact format, so a number is never used again for another meaning.
//! A string operand is a list of characters in ground normal form; the library evaluates it before the call.

use crate::Rep;

/// What running a primitive can do, besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing, and it is cheap enough to run before its result is known to be needed.
    Cheap,
    /// Nothing, but its work may be large, or it relies on a test or an evaluation that came before it.
    Pure,
    /// It may raise an error.
    Raises,
    /// It makes, binds or inspects free variables, and may fail. A binding runs the threads that waited for it.
    Logic,
    /// It reads or changes the world, and may raise an error.
    Io,
    /// It evaluates or applies its operands, or parts of them, so it can do whatever they can.
    Runs,
}

macro_rules! primitives {
    ($($(#[doc = $doc:literal])* $number:literal $variant:ident $name:literal ($($param:ident),*) -> $result:ident, $effect:ident $(, since $since:literal)?;)*) => {
        /// An operation of the machine. The library declares it as `prim_NAME external`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

            /// What it reaches outside the process, beyond the arguments, the standard streams and the clocks.
            pub const fn access(self) -> Option<&'static str> {
                match self as u16 {
                    102 | 128 | 140..=150 => Some("files"),
                    122 | 124..=126 => Some("environment"),
                    160..=163 => Some("processes"),
                    _ => None,
                }
            }

            /// The first format version that has it.
            pub const fn since(self) -> u32 {
                match self { $($(Primitive::$variant => $since,)?)* _ => 1 }
            }

            /// What else it can do.
            pub const fn effect(self) -> Effect {
                match self { $(Primitive::$variant => Effect::$effect,)* }
            }
        }
    };
}

primitives! {
    /// `a + b`.
    0 AddInt "addInt" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// `a - b`.
    1 SubInt "subInt" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// `a * b`.
    2 MulInt "mulInt" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// The quotient, rounded down. This and the next three raise an error on a zero divisor.
    3 DivInt "divInt" (Evaluated, Evaluated) -> Evaluated, Raises;
    /// The remainder of `divInt`.
    4 ModInt "modInt" (Evaluated, Evaluated) -> Evaluated, Raises;
    /// The quotient, rounded toward zero.
    5 QuotInt "quotInt" (Evaluated, Evaluated) -> Evaluated, Raises;
    /// The remainder of `quotInt`.
    6 RemInt "remInt" (Evaluated, Evaluated) -> Evaluated, Raises;
    /// `a == b`.
    7 EqInt "eqInt" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// `a < b`.
    8 LtInt "ltInt" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// `a <= b`.
    9 LeInt "leInt" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// The decimal digits, after a minus if the number is negative.
    10 ShowInt "showInt" (Evaluated) -> Evaluated, Pure;

    /// `a == b`.
    20 EqChar "eqChar" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// `a < b`.
    21 LtChar "ltChar" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// `a <= b`.
    22 LeChar "leChar" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// The code of a character.
    23 Ord "ord" (Evaluated) -> Evaluated, Cheap;
    /// The character with a code, which is clamped to 0..0x10FFFF.
    24 Chr "chr" (Evaluated) -> Evaluated, Cheap;

    /// A `Float` value from raw bits.
    30 BoxFloat "boxFloat" (Float) -> Evaluated, Cheap;
    /// The raw bits of a `Float` value.
    31 UnboxFloat "unboxFloat" (Evaluated) -> Float, Cheap;
    /// `a + b`.
    32 AddFloat "addFloat" (Float, Float) -> Float, Cheap;
    /// `a - b`.
    33 SubFloat "subFloat" (Float, Float) -> Float, Cheap;
    /// `a * b`.
    34 MulFloat "mulFloat" (Float, Float) -> Float, Cheap;
    /// `a / b`, as IEEE 754 has it.
    35 DivFloat "divFloat" (Float, Float) -> Float, Cheap;
    /// The sign flipped.
    36 NegateFloat "negateFloat" (Float) -> Float, Cheap;
    /// `a == b`.
    37 EqFloat "eqFloat" (Float, Float) -> Evaluated, Cheap;
    /// `a < b`.
    38 LtFloat "ltFloat" (Float, Float) -> Evaluated, Cheap;
    /// `a <= b`.
    39 LeFloat "leFloat" (Float, Float) -> Evaluated, Cheap;
    /// The nearest double.
    40 IntToFloat "intToFloat" (Evaluated) -> Float, Cheap;
    /// Rounds toward zero. This and the next raise an error if the operand is not finite.
    41 TruncateFloat "truncateFloat" (Float) -> Evaluated, Raises;
    /// Rounds to the nearest integer, and a half away from zero.
    42 RoundFloat "roundFloat" (Float) -> Evaluated, Raises;
    /// The fewest digits that identify the number, laid out as `show` does, with no parentheses.
    43 ShowFloat "showFloat" (Float) -> Evaluated, Pure;
    /// The double nearest to a decimal numeral such as `1.5e-3`, or NaN if the string is none.
    44 ReadFloat "readFloat" (Evaluated) -> Float, Pure;
    /// The square root.
    45 SqrtFloat "sqrtFloat" (Float) -> Float, Cheap;
    /// `a ** b`.
    46 PowFloat "powFloat" (Float, Float) -> Float, Pure;
    /// `exp`.
    47 ExpFloat "expFloat" (Float) -> Float, Pure;
    /// `log`.
    48 LogFloat "logFloat" (Float) -> Float, Pure;
    /// `sin`.
    49 SinFloat "sinFloat" (Float) -> Float, Pure;
    /// `cos`.
    50 CosFloat "cosFloat" (Float) -> Float, Pure;
    /// `tan`.
    51 TanFloat "tanFloat" (Float) -> Float, Pure;
    /// `asin`.
    52 AsinFloat "asinFloat" (Float) -> Float, Pure;
    /// `acos`.
    53 AcosFloat "acosFloat" (Float) -> Float, Pure;
    /// `atan`.
    54 AtanFloat "atanFloat" (Float) -> Float, Pure;
    /// `sinh`.
    55 SinhFloat "sinhFloat" (Float) -> Float, Pure;
    /// `cosh`.
    56 CoshFloat "coshFloat" (Float) -> Float, Pure;
    /// `tanh`.
    57 TanhFloat "tanhFloat" (Float) -> Float, Pure;
    /// `asinh`.
    58 AsinhFloat "asinhFloat" (Float) -> Float, Pure;
    /// `acosh`.
    59 AcoshFloat "acoshFloat" (Float) -> Float, Pure;
    /// `atanh`.
    60 AtanhFloat "atanhFloat" (Float) -> Float, Pure;

    /// A new, empty log of terms.
    61 OpenLog "openLog" () -> Evaluated, Logic, since 2;
    /// `logTerm log term` adds a term until backtracking undoes it, and gives `()`. It does nothing to a log that is
    /// closed, or from outside the running search. Evaluates nothing.
    62 LogTerm "logTerm" (Evaluated, Any) -> Evaluated, Logic, since 2;
    /// `isLogged log x` tells whether `x` stands for an unbound variable that occurs in a term of the log, as far as the
    /// terms are evaluated. Evaluates nothing.
    63 IsLogged "isLogged" (Evaluated, Any) -> Evaluated, Logic, since 2;
    /// Empties and closes a log until backtracking undoes it, and gives `True`.
    64 CloseLog "closeLog" (Evaluated) -> Evaluated, Logic, since 2;

    /// Evaluates its operand, and tells whether that gives an unbound variable.
    70 IsUnbound "isUnbound" (Any) -> Evaluated, Runs;
    /// Whether both operands now stand for the same unbound variable. Evaluates nothing.
    71 SameVariable "sameVariable" (Any, Any) -> Evaluated, Logic;
    /// Binds the unbound variable that the first operand stands for to the second, which stays unevaluated.
    /// Runs the threads that waited for it, and gives `True`. If the variable is from outside the running search,
    /// waits until it is bound there, and gives `False`.
    72 Bind "bind" (Any, Any) -> Evaluated, Logic;
    /// Evaluates its operand in a new thread, and gives `()` as soon as that thread ends or waits.
    73 Spark "spark" (Any) -> Evaluated, Runs;
    /// The number of fields of a constructor, and 0 for any other value.
    74 FieldCount "fieldCount" (Evaluated) -> Evaluated, Cheap;
    /// `field x i` evaluates field `i` of the constructor `x`, counted from 0.
    75 Field "field" (Evaluated, Evaluated) -> Any, Runs;
    /// Whether two values are the same constructor, number or character. Fields play no part.
    76 SameShape "sameShape" (Evaluated, Evaluated) -> Evaluated, Cheap;
    /// The same constructor over fresh variables, or the operand itself if it has no fields.
    77 FreshShape "freshShape" (Evaluated) -> Evaluated, Logic;
    /// `catch action handler` gives the first result of applying `action` to `()`. If there is none, or an error is
    /// raised, it gives the result of applying `handler` to an `IOError`.
    78 Catch "catch" (Any, Any) -> Any, Runs;
    /// Raises an `IOError`, which must be in ground normal form. It never returns.
    79 Raise "raise" (Evaluated) -> Evaluated, Raises;

    /// What a value is: 0 for a constructor, 1 an `Int`, 2 a `Char`, 3 a `Float`, 4 a function and 5 a reference.
    80 ShapeKind "shapeKind" (Evaluated) -> Evaluated, Pure;
    /// The name of a constructor, with no module, such as `Just`, `:` or `(,)`. Empty for any other value.
    81 ShapeName "shapeName" (Evaluated) -> Evaluated, Pure;
    /// A number that orders the constructors of one type as they were declared. 0 for any other value.
    82 ShapeRank "shapeRank" (Evaluated) -> Evaluated, Pure;
    /// `findShape module name` gives a list of that constructor over fresh variables, or `[]` if there is none.
    /// A program that can reach it keeps all of its constructors.
    83 FindShape "findShape" (Evaluated, Evaluated) -> Evaluated, Logic;
    /// A number that only this unbound variable has, the same at each call. Evaluates nothing.
    84 VariableNumber "variableNumber" (Any) -> Evaluated, Logic;
    /// `newSearch mode goal` makes an inner search for the results of applying `goal` to `()`, which must be normal
    /// forms. In mode 0 it asks for each unfinished cell from outside. In mode 1 it runs its own copy of an outside
    /// thunk. Mode 2 does that too, and a branch that needs an outside variable fails. Mode 3 is mode 1 for a tree.
    85 NewSearch "newSearch" (Evaluated, Any) -> Evaluated, Runs;
    /// `advance search wanted` runs a search to the answer with this index, or only to its first and no further if the
    /// index is -1. For a tree, `wanted` is a list of turns in normal form, newest first, with `True` for right.
    /// It gives a pair. Its first part is 0 if there is no such answer, 1 if the second part is the answer, and 2 if a
    /// choice is there. With 3 the caller must evaluate the second part and ask again, and with 4 wait for it first.
    86 Advance "advance" (Evaluated, Evaluated) -> Evaluated, Runs;
    /// Evaluates its operand. If that is a thunk from outside the running search, it evaluates its own copy.
    87 Adopt "adopt" (Any) -> Any, Runs;
    /// Unifies two values from left to right as far as it can with no evaluation and no thread woken, or fails.
    /// Gives a list of the terms that are left to unify, two by two. Evaluates nothing.
    88 Unify "unify" (Any, Any) -> Evaluated, Logic;

    /// A new reference with this content.
    90 NewRef "newRef" (Any) -> Evaluated, Io;
    /// The content of a reference, unevaluated, in `Done`.
    91 ReadRef "readRef" (Evaluated) -> Evaluated, Io;
    /// Replaces the content of a reference until backtracking undoes it, and gives `()`.
    92 WriteRef "writeRef" (Evaluated, Any) -> Evaluated, Io;
    /// A list of the value that the process keeps under a name, or `[]` if there is none.
    93 ReadGlobal "readGlobal" (Evaluated) -> Evaluated, Io;
    /// `writeGlobal name value` keeps a copy of a ground normal form that outlasts backtracking, and gives `()`.
    94 WriteGlobal "writeGlobal" (Evaluated, Evaluated) -> Evaluated, Io;
    /// Collects the whole heap, and gives `()`.
    95 CollectGarbage "collectGarbage" () -> Evaluated, Io;
    /// Figure 0 is the bytes in use on the heap, 1 those on the stack, and 2 the number of collections so far.
    96 MachineFigure "machineFigure" (Evaluated) -> Evaluated, Io;
    /// A pair of the name of the function that the embedding program calls, or else `main`, and a list of its arguments.
    /// A program that can reach this or the next keeps all of its constructors.
    97 HostRequest "hostRequest" () -> Evaluated, Io;
    /// `callHost name arguments` gives the result of the embedding program's function on a list of normal forms.
    98 CallHost "callHost" (Evaluated, Evaluated) -> Any, Io;
    /// `trace event name arguments` writes a line on standard error, and gives `()`. It has the two strings, and then
    /// each item of the list as far as it is evaluated.
    99 Trace "trace" (Evaluated, Evaluated, Evaluated) -> Evaluated, Io;

    /// `putChar handle c` writes a character, and gives `()`. A handle is a number: 0, 1 and 2 are the standard streams.
    100 PutChar "putChar" (Evaluated, Evaluated) -> Evaluated, Io;
    /// The next character from a handle. The end of the input is an error.
    101 GetChar "getChar" (Evaluated) -> Evaluated, Io;
    /// `openFile path mode` gives a new handle. Mode 0 reads, 1 writes and 2 appends.
    102 OpenFile "openFile" (Evaluated, Evaluated) -> Evaluated, Io;
    /// Flushes and closes a handle, unless it is closed already, and gives `()`.
    103 CloseHandle "closeHandle" (Evaluated) -> Evaluated, Io;
    /// Writes out what a handle has buffered, and gives `()`.
    104 FlushHandle "flushHandle" (Evaluated) -> Evaluated, Io;
    /// `seekHandle handle origin bytes` gives `()`. Origin 0 is the start, 1 the present place and 2 the end.
    105 SeekHandle "seekHandle" (Evaluated, Evaluated, Evaluated) -> Evaluated, Io;
    /// Whether a handle has no more input. Waits until that is known.
    106 IsAtEnd "isAtEnd" (Evaluated) -> Evaluated, Io;
    /// Whether a handle is open for reading.
    107 IsReadable "isReadable" (Evaluated) -> Evaluated, Io;
    /// Whether a handle is open for writing.
    108 IsWritable "isWritable" (Evaluated) -> Evaluated, Io;
    /// Whether a handle is a terminal.
    109 IsTerminal "isTerminal" (Evaluated) -> Evaluated, Io;
    /// `waitForInput handles milliseconds` gives the index of a ready handle, or -1. A negative time has no end.
    110 WaitForInput "waitForInput" (Evaluated, Evaluated) -> Evaluated, Io;
    /// The next line from a handle, without its newline. The end of the input is an error.
    111 GetLine "getLine" (Evaluated) -> Evaluated, Io;
    /// Some more text from a handle, paired with whether any may follow. Closes the handle at its end.
    112 GetChunk "getChunk" (Evaluated) -> Evaluated, Io;

    /// The program's arguments.
    120 Arguments "arguments" () -> Evaluated, Io;
    /// The name of the main module.
    121 ProgramName "programName" () -> Evaluated, Io;
    /// The name of this computer.
    122 HostName "hostName" () -> Evaluated, Io;
    /// Whether the operating system is Windows.
    123 IsWindows "isWindows" () -> Evaluated, Io;
    /// The value of an environment variable, which is empty if it is not set.
    124 GetVariable "getVariable" (Evaluated) -> Evaluated, Io;
    /// `setVariable name value` sets an environment variable, for child processes too, and gives `()`.
    125 SetVariable "setVariable" (Evaluated, Evaluated) -> Evaluated, Io;
    /// Removes an environment variable, and gives `()`.
    126 UnsetVariable "unsetVariable" (Evaluated) -> Evaluated, Io;
    /// Tadka's major, minor and revision numbers, as a list.
    127 MachineVersion "machineVersion" () -> Evaluated, Io;
    /// The folder that holds the running executable.
    128 InstallDirectory "installDirectory" () -> Evaluated, Io;

    /// Whether a path names something that exists and is not a folder.
    140 IsFile "isFile" (Evaluated) -> Evaluated, Io;
    /// Whether a path names a folder.
    141 IsDirectory "isDirectory" (Evaluated) -> Evaluated, Io;
    /// The bytes in a file.
    142 SizeOfFile "sizeOfFile" (Evaluated) -> Evaluated, Io;
    /// When a file last changed, in seconds since 1970 UTC.
    143 TimeOfFile "timeOfFile" (Evaluated) -> Evaluated, Io;
    /// The absolute path of the working folder.
    144 WorkingDirectory "workingDirectory" () -> Evaluated, Io;
    /// Sets the working folder, and gives `()`.
    145 ChangeDirectory "changeDirectory" (Evaluated) -> Evaluated, Io;
    /// The sorted names in a folder, with `.` and `..`.
    146 ListDirectory "listDirectory" (Evaluated) -> Evaluated, Io;
    /// Makes one folder, and gives `()`.
    147 MakeDirectory "makeDirectory" (Evaluated) -> Evaluated, Io;
    /// Removes an empty folder, and gives `()`.
    148 DeleteDirectory "deleteDirectory" (Evaluated) -> Evaluated, Io;
    /// Removes a file, and gives `()`.
    149 DeleteFile "deleteFile" (Evaluated) -> Evaluated, Io;
    /// `renamePath from to` moves a file or a folder, and gives `()`.
    150 RenamePath "renamePath" (Evaluated, Evaluated) -> Evaluated, Io;

    /// The number of this process.
    160 ProcessId "processId" () -> Evaluated, Io;
    /// Runs a shell command on the standard streams, and gives its exit code.
    161 RunCommand "runCommand" (Evaluated) -> Evaluated, Io;
    /// Starts a shell command, and gives a list of the handles of its input, output and error.
    162 StartCommand "startCommand" (Evaluated) -> Evaluated, Io;
    /// Starts a shell command, and gives one handle that writes its input and reads its output.
    163 ConnectCommand "connectCommand" (Evaluated) -> Evaluated, Io;
    /// Ends the process with an exit code. It never returns, and `catch` does not see it.
    164 ExitProcess "exitProcess" (Evaluated) -> Evaluated, Io;
    /// Waits, and gives `()`.
    165 SleepSeconds "sleepSeconds" (Evaluated) -> Evaluated, Io;

    /// The milliseconds of processor time that the process has used.
    170 ProcessorTime "processorTime" () -> Evaluated, Io;
    /// The milliseconds since the program started.
    171 ElapsedTime "elapsedTime" () -> Evaluated, Io;
    /// The whole seconds since 1970 UTC.
    172 ClockTime "clockTime" () -> Evaluated, Io;
    /// How many seconds local time is ahead of UTC at a clock time.
    173 ZoneOffset "zoneOffset" (Evaluated) -> Evaluated, Io;
}
