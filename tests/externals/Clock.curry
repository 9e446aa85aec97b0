import Data.Time
import System.Environment

localTime :: String -> Int -> IO CalendarTime
localTime zone clock = setEnv "TZ" zone >> prim_toCalendarTime (CTime clock)
