package stepstore;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;

/** An open store. Each statement commits by itself, unless it follows {@code begin}. */
public final class Store implements AutoCloseable {
  /** In the order of stepstore.h. */
  public enum Access {
    READ_WRITE,
    /** Never changes the store, but may export files. */
    READ_ONLY,
    /** For untrusted text: changes nothing and touches no other file. */
    QUESTIONS_ONLY
  }

  /** How to open a store. */
  public static final class Options {
    private Access access = Access.READ_WRITE;
    private String author = "";
    private int waitMillis = 5000;
    private int timeLimitMillis;
    private Consumer<String> onNotice = notice -> {};

    public Options access(Access mode) {
      access = Objects.requireNonNull(mode);
      return this;
    }

    /** Recorded with each change. */
    public Options author(String name) {
      author = Objects.requireNonNull(name);
      return this;
    }

    /** How long to wait for another process to let go of the store. */
    public Options waitFor(Duration duration) {
      waitMillis = millis(duration);
      return this;
    }

    /** For a statement and the reading of its rows. Zero is no limit. */
    public Options timeLimit(Duration duration) {
      timeLimitMillis = millis(duration);
      return this;
    }

    /** Is given what calls for attention in an answer or a change, just before the call returns. */
    public Options onNotice(Consumer<String> listener) {
      onNotice = Objects.requireNonNull(listener);
      return this;
    }

    private static int millis(Duration duration) {
      if (duration.isNegative()) {
        throw new IllegalArgumentException("a time to wait may not be negative");
      }
      return (int) Math.min(duration.plusNanos(999_999).toMillis(), Integer.MAX_VALUE);
    }
  }

  /** Held during every call of the library but cancel. */
  final Object turn = new Object();
  final Set<Handle> handles = new HashSet<>();

  /** Keeps cancel from a store that is being freed. */
  private final Object closing = new Object();
  private final Consumer<String> onNotice;
  private long address;

  private Store(String path, Options options) {
    onNotice = options.onNotice;
    address = Native.open(Values.encode(path), options.access.ordinal(), Values.encode(options.author),
        options.waitMillis, options.timeLimitMillis);
  }

  public static Store open(String path) {
    return open(path, new Options());
  }

  /** Refuses a file that is no store. A missing file is created by the first change that succeeds. */
  public static Store open(String path, Options options) {
    return new Store(path, options);
  }

  public static String version() {
    return Values.decode(Native.version());
  }

  /**
   * Runs the statements of the text in order, up to the first failure, and returns the result of the last.
   *
   * @param parameters one for each {@code ?}: null, a Boolean, a number, a String, an Instant, an OffsetDateTime,
   *     a ZonedDateTime, a LocalDate, a File, a Path, or a Collection of those
   */
  public Result execute(String text, Object... parameters) {
    byte[] utf8 = Values.encode(text);
    return resultOf(utf8, parameters, bound -> Native.execute(address(), utf8, bound));
  }

  /** As {@link #execute}, for a change, which has no rows to read. Returns {@link Result#getConfirmation}. */
  public String run(String text, Object... parameters) {
    try (Result result = execute(text, parameters)) {
      return result.getConfirmation();
    }
  }

  public Statement prepare(String text) {
    byte[] utf8 = Values.encode(text);
    synchronized (turn) {
      return new Statement(this, Native.prepare(address(), utf8), utf8);
    }
  }

  public boolean isInTransaction() {
    synchronized (turn) {
      return Native.inTransaction(address());
    }
  }

  /** Makes the statement that another thread is running, if any, fail with the code CANCELLED. */
  public void cancel() {
    synchronized (closing) {
      if (address != 0) {
        Native.cancel(address);
      }
    }
  }

  /** Closes its statements and results too, and rolls back an open {@code begin}. */
  @Override
  public void close() {
    synchronized (turn) {
      new ArrayList<>(handles).forEach(Handle::close);
      synchronized (closing) {
        if (address != 0) {
          Native.close(address);
        }
        address = 0;
      }
    }
  }

  Result resultOf(byte[] text, Object[] parameters, LongUnaryOperator execute) {
    // Java passes a lone null for the array, and not in it.
    List<Object> values = parameters == null ? Collections.singletonList(null) : Arrays.asList(parameters);
    synchronized (turn) {
      Result result = null;
      try {
        result = new Result(this, Values.withParameters(values, false, execute), text);
        return result;
      } finally {
        passNoticesOn(result);
      }
    }
  }

  /** If the listener throws, nobody gets the result, so it is closed. */
  void passNoticesOn(Result result) {
    try {
      while (address != 0) {
        byte[] notice = Native.takeNotice(address);
        if (notice == null) {
          return;
        }
        onNotice.accept(Values.decode(notice));
      }
    } catch (RuntimeException | Error failure) {
      if (result != null) {
        result.close();
      }
      throw failure;
    }
  }

  private long address() {
    if (address == 0) {
      throw new IllegalStateException("the store is closed");
    }
    return address;
  }
}
