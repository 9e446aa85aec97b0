-- The external operations of the package `profiling`.

getProcessInfos = do
  processor <- Prelude.IO (\_ -> Prelude.finish Prelude.prim_processorTime)
  elapsed <- Prelude.IO (\_ -> Prelude.finish Prelude.prim_elapsedTime)
  heap <- figure 0
  stack <- figure 1
  collections <- figure 2
  Prelude.return
    [ (RunTime, processor), (ElapsedTime, elapsed), (Memory, heap + stack), (Stack, stack), (Heap, heap)
    , (GarbageCollections, collections) ]
 where
  figure number = Prelude.IO (\_ -> Prelude.finish (Prelude.prim_machineFigure number))

garbageCollect = Prelude.IO (\_ -> Prelude.finish Prelude.prim_collectGarbage)

-- The collector cannot be switched off.
garbageCollectorOn = Prelude.return ()

garbageCollectorOff = Prelude.return ()
