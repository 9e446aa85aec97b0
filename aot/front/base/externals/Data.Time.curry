-- The external operations of the package `time`.

getClockTime = Prelude.fmap CTime (Prelude.IO (\_ -> Prelude.finish Prelude.prim_clockTime))

prim_toCalendarTime (CTime clock) = do
  zone <- Prelude.IO (\_ -> Prelude.finish (Prelude.prim_zoneOffset clock))
  Prelude.return (Prelude.withCalendarFields CalendarTime zone clock)

prim_toUTCTime (CTime clock) = Prelude.withCalendarFields CalendarTime 0 clock

prim_toClockTime (CalendarTime year month day hour minute second zone) =
  CTime (86400 * Prelude.dayOfDate year month day + 3600 * hour + 60 * minute + second - zone)
