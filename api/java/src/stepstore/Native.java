package stepstore;

/** The C API, as native.cpp passes it on. Text that goes in ends with a NUL, and text that comes out does not. */
final class Native {
  static {
    System.loadLibrary("stepstore_jni");
  }

  private Native() {}

  /** Called by the library. The span counts bytes of {@code text}, which is null if there is no span. */
  static void fail(int code, byte[] reason, byte[] hint, byte[] text, int begin, int end) {
    StepstoreException.Span span =
        text == null ? null : new StepstoreException.Span(Values.chars(text, begin), Values.chars(text, end));
    throw new StepstoreException(StepstoreException.Code.of(code), Values.decode(reason), Values.decode(hint), span);
  }

  static native byte[] version();

  static native long open(byte[] path, int access, byte[] author, int wait, int timeLimit);
  static native void close(long store);
  static native boolean inTransaction(long store);
  static native void cancel(long store);
  /** The oldest that has not been taken, or null. */
  static native byte[] takeNotice(long store);

  static native long newParameters();
  static native void freeParameters(long parameters);
  static native void addNull(long parameters);
  static native void addBoolean(long parameters, boolean value);
  static native void addInteger(long parameters, long value);
  static native void addReal(long parameters, double value);
  static native void addText(long parameters, byte[] text);
  static native void addInstant(long parameters, long milliseconds);
  static native void addList(long parameters, long items);

  static native long execute(long store, byte[] text, long parameters);
  static native long prepare(long store, byte[] text);
  static native int parameterCount(long statement);
  static native long executePrepared(long statement, byte[] text, long parameters);
  static native void freeStatement(long statement);

  static native int shape(long result);
  static native byte[] confirmation(long result);
  static native int columnCount(long result);
  static native byte[] columnName(long result, int column);
  static native int columnType(long result, int column);
  static native byte[] columnUnit(long result, int column);
  static native boolean next(long result, byte[] text);
  static native long cell(long result, int column);
  static native void freeResult(long result);

  static native int typeOf(long value);
  static native boolean booleanOf(long value);
  static native long integerOf(long value);
  static native double realOf(long value);
  static native long instantOf(long value);
  static native byte[] textOf(long value);
  static native int lengthOf(long list);
  static native long itemOf(long list, int index);
}
