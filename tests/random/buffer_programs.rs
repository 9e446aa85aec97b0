//! Random writes to references, vectors and hash tables under `catch`, with the output that the rule for writes gives.

use crate::draws::Draws;

/// How each kind is made, read and written. Some are long enough for the space of large objects, and one is a view.
const STORES: &[(&str, &str, &str)] = &[
    ("mapM newIORef (replicate 8 0)", "readIORef (STORE !! INDEX)", "writeIORef (STORE !! INDEX)"),
    ("Lazy.replicate 8 0", "Lazy.read STORE INDEX", "Lazy.write STORE INDEX"),
    ("Lazy.drop 2992 <$> Lazy.replicate 3000 0", "Lazy.read STORE INDEX", "Lazy.write STORE INDEX"),
    ("Flat.replicate 8 0", "Flat.read STORE INDEX", "Flat.write STORE INDEX"),
    ("Flat.replicate 3000 0", "Flat.read STORE INDEX", "Flat.write STORE INDEX"),
    ("Table.new", "(maybe 0 id <$> Table.lookup STORE (INDEX :: Int))", "Table.insert STORE (INDEX :: Int)"),
];
const ITEMS: usize = 8;
const IMPORTS: &str = "import Control.Search.AllValues (getAllValues)
import Data.IORef
import qualified Data.HashTable as Table
import qualified Data.Vector.Mutable as Lazy
import qualified Data.Vector.Unboxed.Mutable as Flat
import System.IO.Unsafe (unsafePerformIO)
";

struct Writer<'draws> {
    draws: &'draws mut Draws,
    /// The row of `STORES` for each of the program's.
    kinds: Vec<usize>,
    items: Vec<[i64; ITEMS]>,
    output: Vec<String>,
}

/// A program, and the lines that it must print.
pub fn program(draws: &mut Draws) -> (String, Vec<String>) {
    let kinds = Vec::from_iter((0..3).map(|_| draws.below(STORES.len())));
    let mut steps = Vec::from_iter(kinds.iter().enumerate().map(|(n, &kind)| format!("s{n} <- {}", STORES[kind].0)));
    let mut writer = Writer { draws, items: vec![[0; ITEMS]; kinds.len()], kinds, output: Vec::new() };
    steps.extend((0..4).map(|_| writer.block(3)));
    for store in 0..writer.kinds.len() {
        steps.push(format!("mapM (\\i -> {}) [0 .. 7] >>= print . map (+ (0 :: Int))", writer.read(store, "i")));
        writer.output.push(format!("{:?}", writer.items[store]).replace(' ', ""));
    }
    (format!("{IMPORTS}main :: IO ()\nmain = do\n  {}\n", steps.join("\n  ")), writer.output)
}

impl Writer<'_> {
    fn read(&self, store: usize, index: &str) -> String {
        STORES[self.kinds[store]].1.replace("STORE", &format!("s{store}")).replace("INDEX", index)
    }

    fn write(&self, store: usize, index: &str) -> String {
        STORES[self.kinds[store]].2.replace("STORE", &format!("s{store}")).replace("INDEX", index)
    }

    fn block(&mut self, depth: usize) -> String {
        let steps = Vec::from_iter((0..=self.draws.below(3)).map(|_| self.step(depth)));
        format!("({})", steps.join(" >> "))
    }

    fn step(&mut self, depth: usize) -> String {
        let (store, index) = (self.draws.below(self.kinds.len()), self.draws.below(ITEMS));
        let (read, write) = (self.read(store, &index.to_string()), self.write(store, &index.to_string()));
        match self.draws.below(if depth == 0 { 5 } else { 9 }) {
            0 | 1 => {
                let more = self.draws.below(100) as i64;
                self.items[store][index] += more;
                format!("({read} >>= {write} . (+ {more}))")
            }
            2 => {
                self.output.push(self.items[store][index].to_string());
                format!("({read} >>= print)")
            }
            // So many writes turn a log into a snapshot.
            3 => {
                let rounds = self.draws.pick(&[1, 3, 150]);
                self.items[store].iter_mut().for_each(|item| *item += rounds);
                let (read, write) = (self.read(store, "i"), self.write(store, "i"));
                format!("mapM_ (\\i -> {read} >>= \\n -> {write} $! n + 1) (concat (replicate {rounds} [0 .. 7]))")
            }
            4 => {
                let item = self.items[store][index];
                self.output.push(format!("[{item},{}]", item + 1));
                format!("(getAllValues (unsafePerformIO ({read}) + (0 ? 1)) >>= print)")
            }
            5 => format!("catch {} (\\_ -> putStrLn \"never\")", self.block(depth - 1)),
            _ => {
                let before = self.items.clone();
                let undone = self.block(depth - 1);
                self.items = before;
                let ending = self.draws.pick(&["failed", "error \"stop\"", "ioError (userError \"stop\")"]);
                format!("catch ({undone} >> {ending}) (\\_ -> {})", self.block(depth - 1))
            }
        }
    }
}
