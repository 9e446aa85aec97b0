module Options (module Options, module System.Console.GetOpt) where

import System.Console.GetOpt

options :: [OptDescr String]
options =
  [ Option "v" ["verbose"] (NoArg "verbose") "say more"
  , Option "V?" ["version", "release"] (NoArg "version") "show the version\nand stop"
  , Option "o" ["out"] (ReqArg ("out " ++) "FILE") "write here"
  , Option "l" ["level", "outer"] (OptArg (maybe "level" ("level " ++)) "N") ""
  ]

try :: ArgOrder String -> String -> ([String], [String], [String])
try order line = getOpt order options (words line)
