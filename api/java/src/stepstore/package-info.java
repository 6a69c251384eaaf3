/**
 * stepstore for Java, Kotlin and Android, on its C API. Start with {@link stepstore.Store#open}.
 *
 * <p>A store, with its statements and results, may be used from any thread, and the threads take turns. Only
 * {@link stepstore.Store#cancel} does not wait for its turn. Nothing is freed by the garbage collector, so close
 * each handle, or at least the store, which closes the rest.
 */
package stepstore;
