package stepstore;

import java.io.Serializable;

/** A failure that the library reports. The statement that failed changed nothing. */
public final class StepstoreException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** In the order of stepstore.h, which says what each means. */
  public enum Code {
    SYNTAX, NAME, INVALID, RULE, FORMAT, LIMIT, IO, BUSY, DENIED, CANCELLED, INTERNAL;

    static Code of(int number) {
      return number >= 1 && number <= values().length ? values()[number - 1] : INTERNAL;
    }
  }

  /** A place in the statement's text, as {@code text.substring(getBegin(), getEnd())}. */
  public static final class Span implements Serializable {
    private static final long serialVersionUID = 1;

    private final int begin;
    private final int end;

    Span(int begin, int end) {
      this.begin = begin;
      this.end = end;
    }

    public int getBegin() {
      return begin;
    }

    public int getEnd() {
      return end;
    }
  }

  private final Code code;
  private final String hint;
  private final Span span;

  StepstoreException(Code code, String reason, String hint, Span span) {
    super(reason);
    this.code = code;
    this.hint = hint;
    this.span = span;
  }

  public Code getCode() {
    return code;
  }

  /** What to do about it, or empty. */
  public String getHint() {
    return hint;
  }

  /** Null if the failure has no place in the text. */
  public Span getSpan() {
    return span;
  }

  /** With the code and the hint, for a stack trace. */
  @Override
  public String toString() {
    return super.toString() + " (" + code + ")" + (hint.isEmpty() ? "" : "\nhint: " + hint);
  }
}
