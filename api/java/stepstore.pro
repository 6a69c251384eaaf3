# For R8 and ProGuard: the native library finds these by name.
-keep class stepstore.Native { *; }
