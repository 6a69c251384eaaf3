package stepstore;

/** One statement, parsed once. Its names and {@code now} are resolved each time that it runs. */
public final class Statement implements AutoCloseable {
  private final Store store;
  private final Handle handle;
  private final byte[] text;

  Statement(Store store, long address, byte[] text) {
    this.store = store;
    this.handle = new Handle(store, address, Native::freeStatement);
    this.text = text;
  }

  public int getParameterCount() {
    synchronized (store.turn) {
      return Native.parameterCount(handle.address());
    }
  }

  /** As {@link Store#execute}. */
  public Result execute(Object... parameters) {
    return store.resultOf(text, parameters, bound -> Native.executePrepared(handle.address(), text, bound));
  }

  /** As {@link Store#run}. */
  public String run(Object... parameters) {
    try (Result result = execute(parameters)) {
      return result.getConfirmation();
    }
  }

  @Override
  public void close() {
    handle.close();
  }
}
