;;; quoin.el --- See TeX's pages change as you type  -*- lexical-binding: t -*-

;;; Commentary:

;; Runs `quoin lsp' through Eglot.  Load this file from your init file.

;;; Code:

(require 'eglot)

(defvar quoin-command '("quoin" "lsp")
  "The server's command, with any options.")

(add-to-list 'eglot-server-programs
             (cons '(tex-mode plain-tex-mode latex-mode plain-TeX-mode LaTeX-mode bibtex-mode)
                   (lambda (&rest _) quoin-command)))

(defun quoin-start ()
  "Start Quoin for this buffer's file."
  (when buffer-file-name
    ;; Eglot would otherwise hold each key back for half a second.
    (setq-local eglot-send-changes-idle-time 0)
    (eglot-ensure)))

(dolist (hook '(tex-mode-hook TeX-mode-hook bibtex-mode-hook))
  (add-hook hook #'quoin-start))

(defun quoin-show ()
  "Show the place of point in Quoin's window, and open that if it is closed."
  (interactive)
  (jsonrpc-request (or (eglot-current-server) (user-error "Quoin is not running"))
                   :workspace/executeCommand
                   (list :command "quoin.show" :arguments (vector (eglot--TextDocumentPositionParams)))))

(provide 'quoin)
;;; quoin.el ends here
