;;; Run by app/tests/lsp/clients.rs, in a folder with main.tex and part.tex.  -*- lexical-binding: t -*-

(setq create-lockfiles nil)
(setq quoin-command '("quoin" "lsp" "--no-window"))

(defvar test-events nil)

(cl-defmethod eglot-handle-notification (_server (_method (eql quoin/event)) &rest event)
  (push event test-events))

(defun test-wait-for (what is-there)
  "Do what the command loop would do until IS-THERE, or fail for want of WHAT."
  (let ((deadline (+ (float-time) 120)))
    (while (not (funcall is-there))
      (when (> (float-time) deadline)
        (error "Never came: %s" what))
      (run-hooks 'post-command-hook)
      ;; In batch mode Emacs is never idle.
      (dolist (timer timer-idle-list)
        (when (zerop (float-time (timer--time timer)))
          (timer-event-handler timer)))
      (accept-process-output nil 0.02))))

(defun test-diagnostics ()
  (flymake-start)
  (flymake-diagnostics))

(find-file "part.tex")
(test-wait-for "the server" #'eglot-current-server)
(test-wait-for "the error" #'test-diagnostics)
(let* ((slip (car (flymake-diagnostics)))
       (start (flymake-diagnostic-beg slip))
       (end (flymake-diagnostic-end slip)))
  (cl-assert (equal (buffer-substring start end) "\\centreline") t)
  (goto-char start)
  ;; Whatever Eglot asks, the answer is the first choice.
  (cl-letf (((symbol-function 'completing-read) (lambda (_prompt choices &rest _) (caar choices)))
            ((symbol-function 'y-or-n-p) (lambda (&rest _) t))
            (last-nonmenu-event t))
    (call-interactively #'eglot-code-actions)))
(test-wait-for "the cure" (lambda () (not (test-diagnostics))))
(cl-assert (string-search "\\drop é😀.\\centerline{Title}" (buffer-string)) t)

(goto-char (point-max))
(insert "\\vfill\\eject Two.\n")
(test-wait-for "the second page" (lambda () (eql (plist-get (car test-events) :pages) 2)))
(quoin-show)
(message "All steps passed")
(kill-emacs 0)
