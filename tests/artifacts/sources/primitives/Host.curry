-- `hostRequest` and `callHost`. It is built with `--export doubledTwice`, and its caller defines `doubled`.

doubled :: Int -> Int
doubled external

doubledTwice :: Int -> [Int]
doubledTwice n = [doubled n, doubled (doubled n)]
