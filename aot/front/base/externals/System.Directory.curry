-- The external operations of the package `directory`.

prim_doesFileExist path = Prelude.withString Prelude.prim_isFile path

prim_doesDirectoryExist path = Prelude.withString Prelude.prim_isDirectory path

prim_fileSize path = Prelude.withString Prelude.prim_sizeOfFile path

-- `Data.Time` hides the constructor of `ClockTime`, but derives `Read` for it.
prim_getModificationTime path = do
  seconds <- Prelude.withString Prelude.prim_timeOfFile path
  Prelude.return (Prelude.read (Prelude.showString "CTime " (Prelude.showsPrec 11 seconds "")))

getCurrentDirectory = Prelude.IO (\_ -> Prelude.finish Prelude.prim_workingDirectory)

prim_setCurrentDirectory path = Prelude.withString Prelude.prim_changeDirectory path

prim_getDirectoryContents path = Prelude.withString Prelude.prim_listDirectory path

prim_createDirectory path = Prelude.withString Prelude.prim_makeDirectory path

prim_removeDirectory path = Prelude.withString Prelude.prim_deleteDirectory path

prim_removeFile path = Prelude.withString Prelude.prim_deleteFile path

prim_renameFile old new = Prelude.withString (Prelude.prim_renamePath (Prelude.groundString old)) new

prim_renameDirectory old new = Prelude.withString (Prelude.prim_renamePath (Prelude.groundString old)) new
